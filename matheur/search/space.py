"""What a search needs to know about a problem. Solutions are NumPy vectors, and costs are minimised."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from matheur.core.arrays import Array
from matheur.core.checker import is_feasible
from matheur.core.program import Program


@dataclass(frozen=True)
class Space:
    cost_of: Callable[[Array], float | None]  # the checker: None for a vector that breaks a rule
    maximize: bool = False  # the user's objective is minus the cost
    step: float = 0.0  # costs lie on the grid `origin + k * step`; 0 where they lie on none
    origin: float = 0.0
    unit: float = 1.0  # the size of the largest cost coefficient, if that is below 1
    identity: Callable[[Array], Array] = np.asarray  # the part of a vector that makes it a distinct solution
    doubt: str = ""  # why no bound or proof is to be believed, if none is

    def objective(self, cost: float) -> float:
        """A cost in the user's sense, or the user's objective as a cost."""
        return (-cost if self.maximize else cost) + 0.0

    def tolerance(self, cost: float) -> float:
        """Costs nearer to one another than this count as equal."""
        slack = 1e-6 * self.unit + 1e-10 * abs(cost - self.origin) + 1e-15 * abs(cost)
        return min(slack, self.step / 4) if self.step else slack

    def lifted(self, bound: float) -> float:
        """A lower bound, raised to the next cost that a solution can have."""
        if not self.step or not math.isfinite(bound):
            return bound
        steps = (bound - self.origin) / self.step
        return self.origin + self.step * math.ceil(steps - min(0.5, 1e-4 + 1e-9 * abs(steps)))


def unit_of(costs: Array) -> float:
    return min(1.0, float(np.abs(costs[np.isfinite(costs)]).max(initial=0.0))) or 1.0


def program_space(form: Program) -> Space:
    """The space of a program in standard form."""

    def cost_of(values: Array) -> float | None:
        return form.objective(values) if is_feasible(form, values) else None

    return Space(
        cost_of,
        step=form.step,
        origin=form.offset,
        unit=unit_of(form.cost),
        identity=lambda values: values[form.integers],
    )
