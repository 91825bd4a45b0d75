"""The search phase of pivot and complement (Balas and Martin 1980), in the general form of pivot and shift
(Balas, Schmieta and Wallace 2004).

Each row's activity is a variable of its own, so the system is [A, -I] z = 0 with bounds on z. "Loose" variables are the
activities and the continuous ones. The basis is kept as a sparse LU, and the tableau is seen a block at a time.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from matheur.core.arrays import Array, smallest
from matheur.core.checker import is_feasible, rounded
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.subsolvers.root_lp import Relaxation
from matheur.mip.subsolvers.sub_mip import polish
from matheur.search.pool import Member

SOURCE = "pivot-complement"
_BLOCK_CELLS, _SCAN_CELLS = 250_000, 4_000_000
_TINY, _GAIN = 1e-7, 1e-3


class Pivots(NamedTuple):
    """Nonbasic variables, each with a direction, and how fast it moves the basic ones."""

    columns: Array
    directions: Array
    rates: Array  # basic variables by moves


class Pivoting:
    def __init__(self, program: Program, values: Array, basic: Array) -> None:
        self.program = program
        height = program.height
        self.system = sparse.hstack([program.by_column, -sparse.eye_array(height)], format="csc")
        self.lower, self.upper = (
            np.append(program.lower, program.row_lower),
            np.append(program.upper, program.row_upper),
        )
        self.integer = np.append(program.integer, np.zeros(height, dtype=bool))
        self.cost = np.append(program.cost, np.zeros(height))
        self.z = np.append(values, program.matrix @ values)
        self.basis = np.flatnonzero(basic)
        self.counts = dict.fromkeys(["type 1 pivots", "type 2 pivots", "type 3 pivots", "restoring complements"], 0)

    def search(self, stopped: Callable[[], bool]) -> Array | None:
        """A solution, or None where the search fails."""
        try:
            self._factor()
            for _ in range(20 * (len(self.basis) + 10)):
                if stopped():
                    break
                if self._fractional().any() and (self._type_one() or self._type_two()):
                    continue
                if (point := self._round_or_truncate()) is not None:
                    return point
                if not self._type_three() or not self._restore(stopped):
                    break
                if (point := self._round_or_truncate()) is not None:
                    return point
        except RuntimeError:  # a singular basis
            pass
        return None

    def _factor(self) -> None:
        from scipy.sparse.linalg import splu

        self._lu = splu(self.system[:, self.basis])
        self.z[self.basis] = 0.0
        self.z[self.basis] = self._lu.solve(-(self.system @ self.z))

    def _fractional(self) -> Array:
        values = self.z[self.basis]
        return self.integer[self.basis] & (np.abs(values - np.round(values)) > 1e-6)

    def _moves(self, allowed: Array, concerning: Array) -> Iterator[Pivots]:
        """The moves of `allowed` variables that shift the basic ones in `concerning`; lowest reduced cost first."""
        height = len(self.basis)
        probe = concerning * np.linspace(1, 2, height)
        touching = np.abs(self.system.T @ self._lu.solve(probe, "T")) > 1e-11
        touching[self.basis] = False
        rising, falling = (
            np.flatnonzero(allowed & touching & room)
            for room in (self.z < self.upper - _TINY, self.z > self.lower + _TINY)
        )
        columns, directions = np.append(rising, falling), np.repeat([1.0, -1.0], [len(rising), len(falling)])
        self._reduced = self.cost - self.system.T @ self._lu.solve(self.cost[self.basis], "T")
        order = np.argsort(self._reduced[columns] * directions, kind="stable")[: max(20, _SCAN_CELLS // height)]
        width = max(1, _BLOCK_CELLS // height)
        for first in range(0, len(order), width):
            block = order[first : first + width]
            rates = -self._lu.solve(self.system[:, columns[block]].toarray()) * directions[block]
            yield Pivots(columns[block], directions[block], np.where(np.abs(rates) > _TINY, rates, 0.0))

    def _room(self, moves: Pivots) -> Array:
        values = self.z[moves.columns]
        return np.where(moves.directions > 0, self.upper[moves.columns] - values, values - self.lower[moves.columns])

    def _ratio_test(self, moves: Pivots) -> tuple[Array, Array, Array]:
        """For each move: the leaving position, the step, and whether that is a pivot which stays feasible."""
        values = self.z[self.basis]
        integer = self.integer[self.basis]
        # A general integer stops at the next whole number, as a binary does at its bound.
        top = np.minimum(self.upper[self.basis], np.where(integer, np.floor(values + 1e-6) + 1, np.inf))
        bottom = np.maximum(self.lower[self.basis], np.where(integer, np.ceil(values - 1e-6) - 1, -np.inf))
        room = np.maximum(0.0, np.where(moves.rates > 0, (top - values)[:, None], (values - bottom)[:, None]))
        with np.errstate(divide="ignore", invalid="ignore"):
            ratios = np.where(moves.rates != 0, room / np.abs(moves.rates), np.inf)
        leaving = (ratios - 1e-10 * integer[:, None]).argmin(axis=0)
        steps = ratios[leaving, np.arange(len(leaving))]
        valid = np.isfinite(steps) & (steps <= self._room(moves) + _TINY)
        return leaving, np.where(valid, steps, 0.0), valid

    def _pivot(self, moves: Pivots, move: int, position: int, step: float, kind: int) -> bool:
        leaving = self.basis[position]
        value = self.z[leaving] + step * moves.rates[position, move]
        self.z[leaving] = np.clip(
            np.round(value) if self.integer[leaving] else value, self.lower[leaving], self.upper[leaving]
        )
        self.basis[position] = moves.columns[move]
        self.counts[f"type {kind} pivots"] += 1
        self._factor()
        return True

    def _type_one(self) -> bool:
        """A loose variable enters and an integer leaves; the best objective wins."""
        best: tuple[float, Pivots, int, int, float] | None = None
        for moves in self._moves(~self.integer, self.integer[self.basis]):
            leaving, steps, valid = self._ratio_test(moves)
            costs = np.where(
                valid & self.integer[self.basis[leaving]],
                self._reduced[moves.columns] * moves.directions * steps,
                np.inf,
            )
            move = int(costs.argmin())
            if costs[move] < (best[0] if best else np.inf):
                best = costs[move], moves, move, leaving[move], steps[move]
        return best is not None and self._pivot(*best[1:], kind=1)

    def _type_two(self) -> bool:
        """Like for like, the first pivot that brings the integers nearer to whole numbers."""
        integer, values = self.integer[self.basis], self.z[self.basis]
        now = _fractions(values[integer]).sum()
        for moves in self._moves(np.ones(len(self.z), dtype=bool), self._fractional()):
            leaving, steps, valid = self._ratio_test(moves)
            after = _fractions(values[integer, None] + moves.rates[integer] * steps).sum(axis=0)
            after += _fractions(steps) * self.integer[moves.columns]
            good = np.flatnonzero(valid & (self.integer[moves.columns] == integer[leaving]) & (after < now - _GAIN))
            if good.size:
                return self._pivot(moves, good[0], leaving[good[0]], steps[good[0]], kind=2)
        return False

    def _round_or_truncate(self) -> Array | None:
        values = self.z[: self.program.size]
        whole = self.program.integer
        for integers in (np.round(values), np.floor(values + 1e-6), np.ceil(values - 1e-6)):
            point = rounded(self.program, np.where(whole, integers, values))
            if is_feasible(self.program, point):
                return point
        return None

    def _infeasibility(self, values: Array) -> Array:
        """Of each column of basic values."""
        return np.maximum(
            0.0, np.maximum(self.lower[self.basis, None] - values, values - self.upper[self.basis, None])
        ).sum(axis=0)

    def _type_three(self) -> bool:
        """A loose variable enters and a fractional integer leaves, at the least loss of feasibility."""
        values, fractional = self.z[self.basis], self._fractional()
        positions = np.flatnonzero(fractional)
        positions = positions[smallest(_fractions(values[positions]), 30)]
        best: tuple[float, Pivots, int, int, float] | None = None
        for moves in self._moves(~self.integer, fractional):
            for position in positions:
                rates, value = moves.rates[position], values[position]
                steps = (np.where(rates > 0, np.ceil(value), np.floor(value)) - value) / np.where(rates == 0, 1, rates)
                losses = self._infeasibility(values[:, None] + moves.rates * steps)
                losses = np.where(rates == 0, np.inf, losses + np.maximum(0.0, steps - self._room(moves)))
                move = int(losses.argmin())
                if losses[move] < (best[0] if best else np.inf):
                    best = losses[move], moves, move, int(position), steps[move]
        return best is not None and self._pivot(*best[1:], kind=3)

    def _restore(self, stopped: Callable[[], bool]) -> bool:
        """Complement the best nonbasic integer, else the first pair, that lowers infeasibility, until there is none."""
        while not stopped():
            values = self.z[self.basis]
            now = self._infeasibility(values[:, None])[0]
            if now <= 1e-6:
                return True
            outside = (values < self.lower[self.basis] - _TINY) | (values > self.upper[self.basis] + _TINY)
            blocks = list(self._moves(self.integer, outside))
            if not blocks:
                return False
            moves = Pivots(*(np.concatenate(parts, axis=-1) for parts in zip(*blocks, strict=True)))
            chosen = self._restoring(moves, values, now - min(_GAIN, now / 2))
            if not chosen:
                return False
            self.z[moves.columns[chosen]] += moves.directions[chosen]
            self.counts["restoring complements"] += 1
            self._factor()
        return False

    def _restoring(self, moves: Pivots, values: Array, goal: float) -> list[int]:
        singles = self._infeasibility(values[:, None] + moves.rates)
        if singles.min() < goal:
            return [int(singles.argmin())]
        for first in np.argsort(singles)[: max(5, 5 * _SCAN_CELLS // moves.rates.size)]:
            pairs = self._infeasibility((values + moves.rates[:, first])[:, None] + moves.rates)
            good = np.flatnonzero((pairs < goal) & (moves.columns != moves.columns[first]))
            if good.size:
                return [int(first), int(good[0])]
        return []


def _fractions(values: Array) -> Array:
    return np.abs(values - np.round(values))


def pivot(lane: Lane[Program], root: Relaxation, seconds: float) -> Member | None:
    """The search phase. None where it fails."""
    program, search, deadline = lane.instance, lane.search, lane.spent + seconds
    if root.basic is None or root.basic.sum() != program.height or not program.height or search.done:
        return None
    with lane.turn(SOURCE):
        pivoting = Pivoting(program, root.values, root.basic)
        point = pivoting.search(lambda: search.done or lane.spent > deadline)
        for name, count in pivoting.counts.items():
            search.count(name, count)
        return None if point is None else polish(lane, point, SOURCE) or search.offer(point, SOURCE)
