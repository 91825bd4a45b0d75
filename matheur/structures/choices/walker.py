"""Holds the state of the walk over one model's choices. Importing this loads Numba."""

import numpy as np

from matheur.analysis.blocks import Blocks, crossing_blocks, twins_in
from matheur.analysis.choice_model import ChoiceModel
from matheur.core.arrays import Array
from matheur.core.kernels.random import new_state
from matheur.evaluation.evaluator import move_to, new_evaluator
from matheur.structures.choices.kernels import exchanges, walking
from matheur.structures.choices.kernels.repairs import DIALS, Walk

SLICE_SECONDS, WORK_PER_SECOND = 0.02, 3e8
_CHAIN_LINKS, _SHORT_LINKS, _KEMPE_LINKS = 3, 3, 60
_LEAST_SHARE = 0.15  # of the work, spread over all kinds of move whatever they gain
_MEMORY = 0.7  # of the kinds' gains, from slice to slice
_MENDING_TEMPERATURE = 0.1
_MENDING_PRICE = 30.0
_WEIGHT_KEPT = 0.5
_PRICE_DRIFT = 1e-4
_FOCUS = 0.1


class Walker:
    def __init__(self, model: ChoiceModel, rng: np.random.Generator) -> None:
        self.model, self.evaluator = model, new_evaluator(model)
        size, height = model.program.size, model.program.height
        ways = _ways_to_exchange(model)
        line_of, twins = np.full((len(ways), size), -1), np.empty(0, np.int64)
        for lines, (_, table) in zip(line_of, ways, strict=True):
            lines[table[table >= 0]] = len(twins) + np.nonzero(table >= 0)[0] * table.shape[1]
            twins = np.append(twins, table)
        openings = (exchanges.SINGLE, _KEMPE_LINKS), (exchanges.PAIR, _SHORT_LINKS), (exchanges.RUN, _SHORT_LINKS)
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
        self.dials = self.walk.dials[0]
        self.dials["best_cost"] = self.dials["fewest_broken"] = np.inf
        self._work = int(min(SLICE_SECONDS * WORK_PER_SECOND, 3000 * (model.program.matrix.nnz + size)))
        self._unit = self.dials["price"] = float(model.cost_sizes.mean())

    def go_to(self, values: Array) -> None:
        move_to(self.evaluator, values)

    def mend(self) -> Array | None:
        """A slice that looks for any solution, and all but ignores the cost."""
        self.dials["price"] = _MENDING_PRICE * self._unit
        return self._advance(_MENDING_TEMPERATURE * self.dials["price"], 0.0, 1.0, stops_at_a_solution=True)

    def anneal(self, temperature: float) -> Array | None:
        """The best solution of one slice, if it beats those before."""
        self.dials["price"] = np.clip(self.dials["price"], 0.01 * temperature, _MENDING_PRICE * self._unit)
        weights = self.evaluator.rows["weight"]
        weights[:] = 1 + (weights - 1) * _WEIGHT_KEPT
        return self._advance(temperature, _PRICE_DRIFT, _FOCUS, stops_at_a_solution=False)

    def _advance(self, temperature: float, price_drift: float, focus: float, stops_at_a_solution: bool) -> Array | None:
        dials, kinds = self.dials, self.walk.kinds
        dials["temperature"], dials["price_drift"], dials["focus"], dials["solutions"] = (
            temperature,
            price_drift,
            focus,
            0,
        )
        walking.advance(self.walk, self._work, stops_at_a_solution)
        self.go_to(self.evaluator.x)
        rates = kinds["gain"] / (kinds["work"] + 1)
        shares = _LEAST_SHARE / len(kinds) + (1 - _LEAST_SHARE) * rates / (rates.sum() or 1.0)
        odds = shares * (kinds["tried"] + 1) / (kinds["work"] + 100)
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
