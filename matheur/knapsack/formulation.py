"""The exact model, for Pyomo and as a Program."""

from typing import Any

from matheur.core.arrays import Array
from matheur.core.program import Program
from matheur.knapsack.instance import Instance


def to_pyomo(instance: Instance) -> Any:
    """Return the `instance`'s exact Pyomo model. `take[j]` is 1 if item j is chosen; indices are positions from 0."""
    import pyomo.environ as pyo

    model = pyo.ConcreteModel("knapsack")
    model.item = pyo.RangeSet(0, len(instance.profits) - 1)
    model.resource = pyo.RangeSet(0, len(instance.capacities) - 1)
    model.take = pyo.Var(model.item, domain=pyo.Binary)

    def total(values: Array) -> Any:
        return pyo.quicksum(value * model.take[j] for j, value in enumerate(values.tolist())) + 0 * model.take[0]

    model.profit = pyo.Objective(expr=total(instance.profits), sense=pyo.maximize)
    model.capacity = pyo.Constraint(
        model.resource, rule=lambda _, r: total(instance.weights[r]) <= instance.capacities[r]
    )
    return model


def to_program(instance: Instance) -> Program:
    """In standard form, so its cost is minus the profit."""
    return Program.from_arrays(
        -instance.profits, instance.weights, row_upper=instance.capacities, upper=1, integrality=1
    )
