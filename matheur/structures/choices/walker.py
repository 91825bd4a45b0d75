"""Holds the state of the walk over one model's choices. Importing this loads Numba."""

from typing import NamedTuple

import numpy as np

from matheur.analysis.blocks import Blocks, crossing_blocks, twins_in
from matheur.analysis.choice_model import ChoiceModel
from matheur.core.arrays import Array
from matheur.core.kernels.random import new_state
from matheur.evaluation.evaluator import move_to, new_evaluator
from matheur.structures.choices.kernels import exchanges, walking
from matheur.structures.choices.kernels.repairs import DIALS, Walk

SLICE_SECONDS = 0.02
_SLICE_WORK, _SWEEPS = 6_000_000, 1000  # a slice reads this many entries, or a tiny matrix this many times
_CHAIN_LINKS, _SWAP_LINKS, _KEMPE_LINKS = 6, 10, 60  # the most that one move grows by
_LEAST_SHARE = 0.08  # of the work, spread evenly over the kinds of move; the rest follows their gains
_MEMORY = 0.7  # of those gains, from slice to slice
_NEW_KIND_WORK = 100  # that a move is believed to take before one has been tried
_MOST_PRICE, _LEAST_PRICE = 30.0, 0.01  # of a broken row: in usual costs, and in temperatures
_WEIGHT_KEPT = 0.9  # of what a row has gained, from slice to slice of annealing
_MENDING_TEMPERATURE = 0.1  # in the price of a broken row; from 0.03 to 0.25 it makes little difference


class _Manner(NamedTuple):
    price_drift: float  # by which the price moves in a move, towards a set share of time at solutions
    focus: float  # the share of the moves that start at a broken row, if there is one
    weight_gain: float  # for such a row, when the move gains nothing
    stops_at_a_solution: bool


# Weights that rise as fast as in mending act as heat: annealed timetables then end 5 to 25% worse.
_MENDING, _ANNEALING = _Manner(0.0, 1.0, 0.1, True), _Manner(3e-5, 0.3, 0.002, False)


class Walker:
    def __init__(self, model: ChoiceModel, rng: np.random.Generator) -> None:
        self.evaluator = new_evaluator(model)
        size, height = model.program.size, model.program.height
        ways = _ways_to_exchange(model)
        line_of, twins = np.full((len(ways), size), -1), np.empty(0, np.int64)
        for lines, (_, table) in zip(line_of, ways, strict=True):
            lines[table[table >= 0]] = len(twins) + np.nonzero(table >= 0)[0] * table.shape[1]
            twins = np.append(twins, table)
        openings = (exchanges.SINGLE, _KEMPE_LINKS), (exchanges.PAIR, _SWAP_LINKS), (exchanges.RUN, _SWAP_LINKS)
        moves = [(walking.CHANGE, 0, 0), (walking.CHAIN, 0, _CHAIN_LINKS)]
        moves += [(way, *opening) for way in range(len(ways)) for opening in openings]
        self.walk = Walk(
            self.evaluator,
            decisions=np.flatnonzero(model.is_decision),
            choice_of=model.choice_of.astype(np.int64),
            block_of=np.array([blocks.block_of for blocks, _ in ways], np.int64).reshape(-1, size),
            block_of_row=np.array([blocks.block_of_row for blocks, _ in ways], np.int64).reshape(-1, height),
            line_of=line_of,
            twins=twins,
            block_counts=np.array([blocks.number for blocks, _ in ways], np.int64),
            changed_by=np.full(size, -1),
            kinds=np.array([(*move, 1 / len(moves), 0, 0, 0) for move in moves], walking.KIND),
            best=self.evaluator.x.copy(),
            dials=np.zeros(1, DIALS),
            random=new_state(rng),
        )
        self._dials, self._unit = self.walk.dials[0], float(model.cost_sizes.mean())
        self._dials["best_cost"], self._dials["price"] = np.inf, self._unit
        self._work = min(_SLICE_WORK, _SWEEPS * (model.program.matrix.nnz + size))

    def go_to(self, values: Array) -> None:
        move_to(self.evaluator, values)

    def mend(self) -> Array | None:
        """A slice that looks for any solution, and all but ignores the cost."""
        self._dials["price"] = _MOST_PRICE * self._unit
        return self._advance(_MENDING_TEMPERATURE * _MOST_PRICE * self._unit, _MENDING)

    def anneal(self, temperature: float) -> Array | None:
        """The best solution of one slice, if it beats those before."""
        self._dials["price"] = np.clip(self._dials["price"], _LEAST_PRICE * temperature, _MOST_PRICE * self._unit)
        weights = self.evaluator.rows["weight"]
        weights[:] = 1 + (weights - 1) * _WEIGHT_KEPT
        return self._advance(temperature, _ANNEALING)

    def _advance(self, temperature: float, manner: _Manner) -> Array | None:
        dials, kinds = self._dials, self.walk.kinds
        dials["temperature"], dials["solutions"] = temperature, 0
        dials["price_drift"], dials["focus"], dials["weight_gain"], stops_at_a_solution = manner
        walking.advance(self.walk, self._work, stops_at_a_solution)
        self.go_to(self.evaluator.x)
        rates = kinds["gain"] / (kinds["work"] + 1)
        shares = _LEAST_SHARE / len(kinds) + (1 - _LEAST_SHARE) * rates / (rates.sum() or 1.0)
        odds = shares * (kinds["tried"] + 1) / (kinds["work"] + _NEW_KIND_WORK)
        kinds["odds"] = odds / odds.sum()
        for name in "tried", "work", "gain":
            kinds[name] *= _MEMORY
        return self.walk.best.copy() if dials["solutions"] else None


def _ways_to_exchange(model: ChoiceModel) -> list[tuple[Blocks, Array]]:
    """Each decomposition whose blocks have twins, with their table."""
    found = [crossing_blocks(model.rows, model.is_decision, model.choice_of), *model.decompositions]
    distinct = {blocks.number: blocks for blocks in reversed(found) if blocks}.values()
    tables = [(blocks, twins_in(model.rows, blocks, model.is_decision)) for blocks in distinct]
    return [(blocks, table) for blocks, table in tables if table is not None]
