"""Holds one lane's columns and duals. Importing this loads Numba."""

import numpy as np

from matheur.analysis.choice_model import ChoiceModel
from matheur.core.arrays import Array
from matheur.core.kernels.sparse import compressed
from matheur.structures.blocks.diagrams import Diagrams, scaled_rows
from matheur.structures.blocks.kernels import mixing
from matheur.structures.blocks.kernels.pricing import Beam, Diagram

WORK_PER_SECOND = 1e9
_SLOTS = 40  # columns for each block; a mix seldom has half as many
_WIDEST, _MOST_LABELS = 4096, 2_000_000  # of a beam, in one layer and in all
_FORCING = 1e9  # a price that outweighs all others
_ROUNDING_ERROR = 1e-9  # of the sizes of a bound's terms


class Master:
    def __init__(self, model: ChoiceModel, diagrams: Diagrams) -> None:
        self._model, (self._layers, diagram, linking), program = model, diagrams, model.program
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
            columns=np.zeros(shape, mixing.COLUMN),
            paths=np.zeros((*shape, self._depths.max()), np.int32),
            entries=np.zeros((*shape, longest), mixing.ENTRY),
            products=np.zeros((*shape, _SLOTS)),
            outsiders=outsiders,
            outside=compressed(program.with_rows_times(1 / program.usual_entries).matrix[linking][:, outside].tocsc()),
            settings=np.zeros(1, mixing.SETTINGS),
        )
        self.settings, self.rows, self.shares = self.state.settings[0], self.state.rows, self.state.columns["share"]
        self.settings["unit"] = model.cost_sizes.mean()

    @property
    def seconds(self) -> float:
        """As estimated from the work done."""
        return float(self.state.beam.work[0] / WORK_PER_SECOND)

    def iterate(self, blocks: Array, sweeps: int, width: int) -> None:
        mixing.iterate(self.state, blocks, sweeps, min(width, self.widest))

    def hold(self, blocks: Array) -> None:
        """Each at its column of the largest share."""
        mixing.hold(self.state, blocks, self.shares[blocks].argmax(axis=1))

    def adopt(self, values: Array) -> None:
        """Hold each block at its plan in this solution."""
        layers = self._layers
        is_open = (layers.is_choice[layers.layer_of] & (layers.value == 0)) | ~self._model.is_decision[layers.column]
        self.state.beam.prices[:] = np.where(values[layers.column] == layers.value, -_FORCING, _FORCING) * ~is_open
        mixing.hold(self.state, self.blocks, np.full(len(self.blocks), -1))

    def values(self) -> Array:
        """Of the blocks' variables, with each block at its column of the largest share."""
        paths = self.state.paths[self.blocks, self.shares.argmax(axis=1)]
        options = paths[np.arange(paths.shape[1]) < self._depths[:, None]]
        return np.bincount(self._layers.column[options], self._layers.value[options], self._model.program.size)

    def bound_terms(self, blocks: Array, width: int, steps: int) -> float:
        """Less their rounding error. With the block -1 and all others, they and the model's constant are a bound."""
        total = mixing.lagrangian_terms(self.state, blocks, min(width, self.widest), steps)
        return total - _ROUNDING_ERROR * (abs(total) + self.settings["unit"])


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
        work=np.zeros(1, np.int64),
    )
