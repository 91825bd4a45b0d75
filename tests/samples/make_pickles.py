"""Pickles a result of each kind, with what its own release says of it. Run it once for a release, with that release.

python tests/samples/make_pickles.py instances tests/samples
"""

import json
import pickle
import sys
from pathlib import Path

import pulp
import pyomo.environ as pyo

import matheur
from matheur import gap, knapsack, pmedian, routing


def facts(result):
    """All that a user can read from it, as plain data."""
    if isinstance(result, matheur.Program):
        return plain([result.cost, result.matrix.toarray(), result.row_upper, result.integer, result.names])
    if isinstance(result, gap.Front):
        return plain([result.to_json(), result.hypervolume((5000, 20))])
    shown = ("loads", "use", "balance", "labels", "shares", "distances", "schedules", "cost", "left_out")
    fields = {name: getattr(result.solution, name) for name in shown if hasattr(result.solution, name)}
    pool = [(objective, solution.to_json()) for objective, solution in result.pool]
    return plain([result.to_json(), result.bound_trace, pool, fields])


def plain(value):
    return json.loads(json.dumps(value, default=lambda array: array.tolist()))


def models():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(["a", "b"], bounds=(0, 3))
    model.n = pyo.Var(domain=pyo.Binary)
    model.profit = pyo.Objective(expr=3 * model.x["a"] + 2 * model.x["b"] - model.n, sense=pyo.maximize)
    model.total = pyo.Constraint(expr=model.x["a"] + model.x["b"] <= 2 + 2 * model.n)
    problem = pulp.LpProblem("toy", pulp.LpMaximize)
    problem += problem.add_variable("x", 0, 3.5, cat="Integer")
    infeasible = matheur.Program.from_arrays([1], [[1], [1]], [2, 0], [3, 1])
    program = matheur.Program.from_arrays([-1, -2], [[1, 1]], 0, 2.5, integrality=1, names=["x", "y"])
    return {
        "pyomo": matheur.solve(model, duals=True),
        "pulp": matheur.solve(problem),
        "program": matheur.solve(program),
        "the program itself": program,
        "infeasible": matheur.solve(infeasible),
    }


def problems(folder):
    costs, points = [[1, 5], [2, 4], [9, 1]], [(0, 0), (3, 4), (0, 2), (90, 0)]
    fleet = [routing.Vehicle(2, 1, name="bike"), routing.Vehicle(1, 4, start="D", reloads=True, name="van")]
    instances = {
        "gap": gap.read(folder / "gap-workshop.csv"),
        "knapsack": knapsack.read(folder / "knapsack-projects.csv"),
        "pmedian matrix": pmedian.Instance(costs, 1),
        "pmedian table": pmedian.read(folder / "pmedian-towns.csv", 4),
        "pmedian capacities": pmedian.Instance(costs, 2, demands=[4, 3, 2], capacities=6, split=True, max_distance=8),
        "routing table": routing.read(folder / "routing-deliveries.csv"),
        "routing fleet": routing.Instance([0, 4, 4, 1], points=points, prizes=[0, 0, 0, 7], fleet=fleet, labels="Dabc"),
    }
    options = {"workers": 1, "iterations": 20, "pool_size": 2}
    results = {name: getattr(matheur, name.split()[0]).solve(each, **options) for name, each in instances.items()}
    return results | {"front": gap.front(gap.Instance([[1, 2, 1], [2, 1, 3]], [[1, 2, 3]] * 2, [6, 6]))}


if __name__ == "__main__":
    results = models() | problems(Path(sys.argv[1]))
    samples = {name: (result, facts(result)) for name, result in results.items()}
    Path(sys.argv[2], f"results-{matheur.__version__}.pickle").write_bytes(pickle.dumps(samples))
