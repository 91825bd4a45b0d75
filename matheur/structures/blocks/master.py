"""Holds one lane's columns and duals. Importing this loads Numba."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from matheur.analysis.choice_model import ChoiceModel
from matheur.core.arrays import Array, ranks_within
from matheur.core.kernels.sparse import compressed
from matheur.structures.blocks.diagrams import Diagrams, scaled_rows
from matheur.structures.blocks.kernels import mixing
from matheur.structures.blocks.kernels.pricing import Beam, Diagram

_WORK_PER_SECOND = 6e8
_SLOTS = 40  # columns for each block; a mix seldom has half as many
_WIDEST, _MOST_LABELS = 4096, 2_000_000  # of a beam, in one layer and in all
# Of the linking rows and of the resources, in usual costs, while there are no duals yet and the prices swing widely.
_FIRST_STIFFNESSES = 0.4, 0.1
_RESOURCE_STIFFNESS = 0.01  # later, in mean duals; with ten times as much, the multipliers overshoot
_LEAST_SCALE, _MOST_SCALE = 0.05, 10.0  # of the mean dual, in usual costs, lest it feed on itself
_SHARING = 32  # like blocks for each one that is priced
_NEARLY = 0.1  # of a usual coefficient
_ENDLESS = 1e30  # for infinity, which a dual of 0 would turn into NaN
_FORCING = 1e9  # a price that outweighs all others
_ROUNDING_ERROR = 1e-9  # of the sizes of a bound's terms


class Master:
    def __init__(self, model: ChoiceModel, diagrams: Diagrams) -> None:
        self._model, (self._layers, diagram, linking, kinds), program = model, diagrams, model.program
        self.blocks, self._depths = np.arange(len(diagram.resource_counts)), np.diff(diagram.first_layer)
        self.widest = min(_WIDEST, _MOST_LABELS // int(self._depths.max()))
        outside = np.setdiff1d(np.arange(program.size), self._layers.column)
        outsiders = np.zeros(len(outside), mixing.OUTSIDER)
        outsiders["lower"], outsiders["upper"] = program.lower[outside], program.upper[outside]
        outsiders["cost"] = program.cost[outside]
        entries = np.maximum.reduceat(np.diff(diagram.links.start), diagram.first_option[:-1])
        longest = min(len(linking), np.add.reduceat(entries, diagram.first_layer[:-1]).max())
        shape = len(self.blocks), _SLOTS
        self.state = mixing.Master(
            diagram._replace(resources=diagram.resources.copy()),
            _new_beam(diagram, int(self._depths.max()), self.widest),
            rows=scaled_rows(model, mixing.LINKING_ROW)[linking],
            counts=np.zeros(len(self.blocks), np.int64),
            kinds=kinds,
            latest=kinds.copy(),
            columns=np.zeros(shape, mixing.COLUMN),
            paths=np.zeros((*shape, self._depths.max()), np.int32),
            entries=np.zeros((*shape, longest), mixing.ENTRY),
            products=np.zeros((*shape, _SLOTS)),
            outsiders=outsiders,
            outside=compressed(program.with_rows_times(1 / program.usual_entries).matrix[linking][:, outside].tocsc()),
            settings=np.zeros(1, mixing.SETTINGS),
        )
        self._settings, self._rows, self._shares = self.state.settings[0], self.state.rows, self.state.columns["share"]
        signs = model.rows.direction(np.ones(program.size)) * (model.rows.count(program.lower < 0) == 0)
        self._signs = signs[linking]  # 1 for a row that no block can lower, and -1 for one that none can raise
        self.set_free(self.blocks)
        self._settings["unit"] = self._unit = float(model.cost_sizes.mean())
        self._settings["stiffness"], self.state.beam.stiffness[0] = np.multiply(_FIRST_STIFFNESSES, self._unit)

    @property
    def duals(self) -> Array:
        """Of the linking rows: the centres, which are steadier than the latest ones."""
        return self._rows["centre"].copy()

    @duals.setter
    def duals(self, values: Array) -> None:
        self._rows["centre"] = self._rows["dual"] = values

    @property
    def without_columns(self) -> Array:
        return self.blocks[self.state.counts == 0]

    def stiffen(self, factor: float) -> None:
        """Weigh the rows' squared errors by so many mean duals."""
        scale = np.clip(np.abs(self.duals).mean(), _LEAST_SCALE * self._unit, _MOST_SCALE * self._unit)
        self._settings["stiffness"], self.state.beam.stiffness[0] = factor * scale, _RESOURCE_STIFFNESS * scale

    def serving_shares(self, blocks: Array) -> Array:
        """By block and slot, with 0 for a column that has no entry in the linking rows."""
        return self._shares[blocks] * (self.state.columns["entries"][blocks] > 0)

    @property
    def seconds(self) -> float:
        """As estimated from the work done."""
        return float(self.state.beam.work[0] / _WORK_PER_SECOND)

    def iterate(self, blocks: Array, sweeps: int, width: int, steps: int) -> None:
        """Blocks that are alike pool their beams: one is priced with a wide one, and the next ones borrow from it."""
        kinds, widths = self.state.kinds[blocks], np.zeros(len(self.blocks), np.int64)
        pooled = np.minimum(np.bincount(kinds)[kinds], _SHARING) * (ranks_within(kinds) % _SHARING == 0)
        widths[blocks] = np.minimum(width * pooled, self.widest)
        mixing.iterate(self.state, blocks, sweeps, widths, steps)

    def hold(self, blocks: Array, slots: Array) -> None:
        mixing.hold(self.state, blocks, slots)

    def set_free(self, blocks: Array) -> None:
        """The others are held. A column that gives a row more than they leave to do would make the dive waste it."""
        held = np.setdiff1d(self.blocks, blocks)
        slots, rows = self._shares[held].argmax(axis=1), self._rows
        entries = self.state.entries[held, slots]
        entries = entries[np.arange(entries.shape[1]) < self.state.columns["entries"][held, slots][:, None]]
        activity = np.bincount(entries["row"], entries["amount"], len(rows))
        wanted = np.where(self._signs > 0, rows["soft_lower"] - activity, activity - rows["soft_upper"])
        rows["wanted"] = np.where((self._signs != 0) & (held.size > 0), wanted.clip(0, _ENDLESS), _ENDLESS)

    def value(self) -> float:
        """The cost of the mix, with what it breaks valued at the duals."""
        return float(mixing.lagrangian(self.state)) + self._model.program.offset

    @property
    def keeps_its_rows(self) -> bool:
        """Whether the mix all but keeps the linking rows."""
        rows = self._rows
        return bool((np.maximum(rows["lower"] - rows["activity"], rows["activity"] - rows["upper"]) < _NEARLY).all())

    def regrets(self) -> Array:
        """By how much each block's main column is dearer than its cheapest."""
        mixing.value_all(self.state)
        prices = np.where(np.arange(_SLOTS) < self.state.counts[:, None], self.state.columns["price"], np.inf)
        return prices[self.blocks, self._shares.argmax(axis=1)] - prices.min(axis=1)

    def adopt(self, values: Array) -> None:
        """Hold each block at its plan in this solution."""
        layers = self._layers
        is_open = (layers.is_choice[layers.layer_of] & (layers.value == 0)) | ~self._model.is_decision[layers.column]
        self.state.beam.prices[:] = np.where(values[layers.column] == layers.value, -_FORCING, _FORCING) * ~is_open
        mixing.hold(self.state, self.blocks, np.full(len(self.blocks), -1))

    def values(self) -> Array:
        """Of the blocks' variables, with each block at its column of the largest share."""
        paths = self.state.paths[self.blocks, self._shares.argmax(axis=1)]
        options = self.state.diagram.arcs["option"][paths[np.arange(paths.shape[1]) < self._depths[:, None]]]
        return np.bincount(self._layers.column[options], self._layers.value[options], self._model.program.size)

    def bound_terms(self, width: int, steps: int) -> Iterator[float]:
        """They add up to the Lagrangian bound at the duals. Nothing else may use the master meanwhile."""
        self._rows["dual"] = self.duals
        yield self._model.program.offset
        kinds, counts = np.unique(self.state.kinds, return_counts=True)
        widths = np.minimum(width * counts, self.widest)
        blocks = (
            count * mixing.least_price(self.state, kind, wide, steps)
            for count, kind, wide in zip(counts, kinds, widths, strict=True)
        )
        for term in chain([mixing.bound_outside(self.state)], blocks):
            yield term - _ROUNDING_ERROR * (abs(term) + self._unit)


def _new_beam(diagram: Diagram, depth: int, width: int) -> Beam:
    options, candidates = len(diagram.costs), width * int(np.diff(diagram.first_arc).max()) + 1
    return Beam(
        prices=np.zeros(options),
        reduced=np.zeros(options),
        onward=np.zeros(len(diagram.rests)),
        labels=np.zeros((2, width + 1, diagram.uses.shape[1] + 1)),
        bounds=np.zeros((2, width + 1)),
        origins=np.zeros((depth, width + 1), np.int64),
        heap=np.zeros(candidates),
        candidates=np.zeros(candidates, np.int64),
        table=np.zeros(4 * width, np.int64),
        path=np.zeros(depth, np.int64),
        stiffness=np.ones(1),
        work=np.zeros(1, np.int64),
    )
