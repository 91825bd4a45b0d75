"""Orders in which to fix the integers, and values to try for them, with and without an LP point.

After Gamrath and others (2019), Salvagnin, Roberti and Fischetti (2025), and Kempke and Koch (2025).
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.subsolvers.propagation.on_lane import whole_numbers
from matheur.mip.subsolvers.root_lp import known_relaxation

_WIDEST_END = 1000  # an integer with more values than this is not sent to a far bound, but kept near 0
_IN_USE = 0.02  # the LP value above which a variable counts as used; a first-order estimate has noise below this


class FixingOrder(NamedTuple):
    order: Array  # of all integers
    wanted: Array  # a value for every column


class Planner:
    def __init__(self, lane: Lane[Program]) -> None:
        self.program, self.rng, self.integers = lane.instance, lane.rng, np.flatnonzero(whole_numbers(lane))
        program, self._lane, self._plans_made = lane.instance, lane, 0
        near_zero, narrow = np.clip(0.0, program.lower, program.upper), program.upper - program.lower <= _WIDEST_END
        self.low, self.high = np.where(narrow, program.lower, near_zero), np.where(narrow, program.upper, near_zero)

    @cached_property
    def locks(self) -> tuple[Array, Array]:
        """How many rows each column can break by falling, and by rising."""
        program, rows = self.program, self.program.entry_rows
        capped, floored, positive = (
            np.isfinite(program.row_upper)[rows],
            np.isfinite(program.row_lower)[rows],
            program.matrix.data > 0,
        )
        falling, rising = np.where(positive, floored, capped), np.where(positive, capped, floored)
        return np.bincount(program.matrix.indices, falling, program.size), np.bincount(
            program.matrix.indices, rising, program.size
        )

    @cached_property
    def choices(self) -> Array:
        """For each binary, a row in which exactly one of its like must be 1; or -1."""
        program, rows = self.program, self.program.entry_rows
        odd = (program.matrix.data != program.row_upper[rows]) | ~program.binary[program.matrix.indices]
        is_choice = (program.row_lower == program.row_upper) & (np.bincount(rows, odd, program.height) == 0)
        choices = np.full(program.size, -1)
        choices[program.matrix.indices[is_choice[rows]]] = rows[is_choice[rows]]
        return choices

    @cached_property
    def loosest(self) -> Array:
        falling, rising = self.locks
        return np.where((rising < falling) | ((rising == falling) & (self.program.cost < 0)), self.high, self.low)

    def next_plan(self) -> FixingOrder:
        """Each kind in turn. Once there is an LP point, every other plan follows it."""
        root, (lap, is_odd) = known_relaxation(self._lane), divmod(self._plans_made, 2)
        self._plans_made += 2 if root is None else 1
        if root is None or is_odd:
            return WITHOUT_LP[lap % len(WITHOUT_LP)](self)
        return WITH_LP[lap % len(WITH_LP)](self, root.values)

    def noise(self) -> Array:
        return self.rng.random(self.program.size)

    def plan(self, keys: Array, wanted: Array) -> FixingOrder:
        """Lowest keys first, but the binaries ahead of the other integers, which mostly follow from them."""
        order = np.lexsort((keys[self.integers], ~self.program.binary[self.integers]))
        return FixingOrder(self.integers[order], wanted)


def cheapest_choices(planner: Planner) -> FixingOrder:
    """Settle the "exactly one" rows first, each by the column that costs least for the rows that it is in."""
    program, chosen = planner.program, planner.choices >= 0
    price = program.cost / np.maximum(1, planner.locks[0]) * (1 + 0.2 * planner.noise()) + 1e-9 * planner.noise()
    ranks = np.argsort(np.argsort(price)) / program.size
    return planner.plan(
        np.where(chosen, planner.choices + ranks, program.height + ranks), np.where(chosen, 1.0, planner.loosest)
    )


def loosest_in_order(planner: Planner) -> FixingOrder:
    """In the model's own order, which mostly follows time, each towards its fewer locks."""
    return planner.plan(np.arange(planner.program.size), planner.loosest)


def dearest_in_order(planner: Planner) -> FixingOrder:
    """What costs, such as a running plant or an open depot, mostly makes rows easier to meet."""
    return planner.plan(np.arange(planner.program.size), np.where(planner.program.cost < 0, planner.low, planner.high))


def cheapest_at_random(planner: Planner) -> FixingOrder:
    return planner.plan(planner.noise(), np.where(planner.program.cost < 0, planner.high, planner.low))


def most_locked_first(planner: Planner) -> FixingOrder:
    return planner.plan(planner.noise() - sum(planner.locks), planner.loosest)


def highest_at_random(planner: Planner) -> FixingOrder:
    """A raised binary implies far more than a lowered one, so conflicts show early."""
    return planner.plan(planner.noise(), planner.high)


def largest_first(planner: Planner, values: Array) -> FixingOrder:
    """Raise what the LP uses, the most used first. What propagation leaves of the rest falls."""
    keys = np.where(values > _IN_USE, -values * (1 + 0.1 * planner.noise()), 1 - values + 1e-6 * planner.noise())
    return planner.plan(keys, np.where(planner.program.binary, np.ceil(values - _IN_USE), np.round(values)))


def surest_first(planner: Planner, values: Array) -> FixingOrder:
    """Round to the nearest, from what the LP has whole to what it has least so."""
    return planner.plan(
        np.abs(values - np.round(values)) + 0.02 * planner.noise() - 0.03 * (values > 0.5), np.round(values)
    )


def rounded_at_random(planner: Planner, values: Array) -> FixingOrder:
    """In the model's own order, each up with the chance of its fraction."""
    return planner.plan(np.arange(planner.program.size), np.floor(values + planner.noise()))


def nonzeros_first(planner: Planner, values: Array) -> FixingOrder:
    """For values that are nearly a solution already. Its nonzeros imply most of the rest."""
    return planner.plan(values == 0, values)


WITHOUT_LP: tuple[Callable[[Planner], FixingOrder], ...] = (
    cheapest_choices,
    loosest_in_order,
    dearest_in_order,
    most_locked_first,
    cheapest_at_random,
    highest_at_random,
)
WITH_LP: tuple[Callable[[Planner, Array], FixingOrder], ...] = (largest_first, surest_first, rounded_at_random)
