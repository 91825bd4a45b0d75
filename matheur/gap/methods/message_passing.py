"""Builds an assignment over a core by message passing."""

import numpy as np

from matheur.assignment.guide import Guide
from matheur.core.arrays import Array
from matheur.core.kernels.random import new_state
from matheur.engine.lane import Lane
from matheur.gap.formulation import PairSubset
from matheur.gap.instance import Instance
from matheur.gap.kernels.messages import PAD, WIDTH, Beliefs, FactorGraph, propagate

MOST_PAIRS = 3000  # of one agent: its table has a row for each
_SLICE = 40_000_000
_CELL_SECONDS = 5e-10


def sweep_seconds(core: PairSubset) -> float:
    """A rough guess that needs no clock."""
    return 700 * _CELL_SECONDS * max(1, core.size)


def new_graph(
    guide: Guide, core: PairSubset, temperature: float, rng: np.random.Generator, noise: float = 0.01
) -> FactorGraph:
    unit = guide.grid_up_to(PAD).unit
    by_task = np.argsort(core.slots, kind="stable")
    task_starts = np.searchsorted(core.slots[by_task], np.arange(len(core.open_tasks) + 1))
    field = noise * rng.standard_normal(core.size) - guide.relative[core.agents, core.tasks] / temperature
    field -= np.maximum.reduceat(field[by_task], task_starts[:-1])[core.slots]
    return FactorGraph(
        np.searchsorted(core.agents, np.arange(len(unit) + 1)),
        task_starts,
        by_task,
        np.ascontiguousarray(core.slots),
        core.use / unit[core.agents],
        core.room / unit,
        np.exp(-guide.price * unit / temperature),
        np.maximum(field, -100.0),
    )


def new_beliefs(graph: FactorGraph, rng: np.random.Generator) -> Beliefs:
    degrees = np.diff(graph.agent_starts)
    most = int(degrees.max())
    return Beliefs(
        graph.field.copy(),
        np.zeros(len(graph.field)),
        np.exp(graph.field),
        graph.task_pairs[graph.task_starts[:-1]],
        np.flatnonzero(degrees),
        np.zeros(most),
        np.zeros(most, dtype=np.int64),
        np.zeros((most, WIDTH + 2 * PAD)),
        np.zeros((2, WIDTH + 2 * PAD)),
        new_state(rng),
    )


def pass_messages(lane: Lane[Instance], source: str, core: PairSubset, graph: FactorGraph, sweeps: float) -> Array:
    """The tasks' choices after about this many sweeps at most. They may overload an agent."""
    beliefs, strength, ended = new_beliefs(graph, lane.rng), 0.0, False
    while not ended and not lane.search.done:
        with lane.turn(source):
            strength, ended, work = propagate(graph, beliefs, strength, 1 / sweeps, _SLICE)
            lane.highs.work += work * _CELL_SECONDS
    vector = core.base.copy()
    vector[core.open_tasks] = core.agents[beliefs.choice]
    return vector
