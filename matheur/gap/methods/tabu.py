"""Tabu search, with the adaptive relaxation, relinking and ejection of Subtil (2012) as options."""

from itertools import combinations

import numpy as np

from matheur.assignment.data import Data
from matheur.assignment.kernels.walk import BEST_COST, LOW_VALUE, AssignmentState
from matheur.assignment.walker import MOVE_SECONDS, SLICE, AssignmentSearch
from matheur.core.arrays import Array
from matheur.engine.lane import Lane
from matheur.gap.instance import Instance
from matheur.gap.kernels import moves
from matheur.gap.kernels.moves import IDLE, NOW, PairMemory
from matheur.gap.methods.local_search import descend
from matheur.gap.methods.starts import started

_TENURE_SPREAD = 7


class Elite:
    """Good assignments that differ from one another in at least `distance` tasks."""

    def __init__(self, walker: AssignmentSearch, capacity: int, distance: int) -> None:
        self.walker, self.capacity, self.distance = walker, capacity, distance
        self.members: list[Array] = []

    def admit(self, vector: Array) -> bool:
        """A newcomer must beat all the members that are near it, which it replaces, or else the worst."""
        value = self.walker.value
        rivals = [k for k, member in enumerate(self.members) if (member != vector).sum() < self.distance]
        if not rivals and len(self.members) >= self.capacity:
            rivals = [int(np.argmax([value(member) for member in self.members]))]
        if any(value(self.members[k]) <= value(vector) for k in rivals):
            return False
        self.members = [member for k, member in enumerate(self.members) if k not in rivals] + [vector.copy()]
        return True


def new_memory(
    data: Data, walk: AssignmentState, tenure_share: float, first_improving: bool, adaptive: bool
) -> PairMemory:
    agents, tasks = data.cost.shape
    tenure = round(tenure_share * tasks)
    return PairMemory(
        np.zeros((agents, tasks), dtype=np.int64),
        np.zeros(2, dtype=np.int64),
        walk.weight.copy(),
        np.zeros(tasks),
        np.zeros(tasks),
        max(1, tenure - _TENURE_SPREAD),
        tenure + _TENURE_SPREAD,
        first_improving,
        adaptive,
    )


def run_tabu(
    lane: Lane[Instance],
    *,
    start: str,
    adaptive: bool,
    relinking: bool,
    ejection: bool,
    first_improving: bool,
    idle: int,
    tenure: float,
    elite: int,
    cooling: float,
) -> None:
    """The keywords are the settings of `TabuSearch`."""
    walker = started(lane, "tabu", start, cooling)
    data, walk, (agents, tasks) = walker.data, walker.walk, walker.data.cost.shape
    memory = new_memory(data, walk, tenure, first_improving, adaptive)
    kept = Elite(walker, elite, max(2, tasks // 10))
    scan = min(moves.SCAN, tasks * (agents + tasks // 2))
    steps = max(1, min(2 * SLICE // scan, idle // 20))
    elite_changed_at = ejected_at = 0
    walk.tally[LOW_VALUE] = np.inf
    while memory.clock[IDLE] < idle and not lane.search.done:
        with lane.turn("tabu", work=steps * scan * MOVE_SECONDS / 2):
            moves.tabu_steps(data, walk, memory, steps)
            walker.offer()
        now, best = memory.clock[NOW], walk.tally[BEST_COST]
        if relinking:
            stale = now - elite_changed_at >= idle / 5
            if (admitted := kept.admit(walk.low)) or stale:
                if not admitted:
                    _relink(walker, walk.low.copy(), kept.members[lane.rng.integers(len(kept.members))])
                elite_changed_at, walk.tally[LOW_VALUE] = now, np.inf
        if ejection and min(memory.clock[IDLE], now - ejected_at) >= idle / 3:
            ejected_at = now
            _eject(walker, memory)
        if walk.tally[BEST_COST] < best:
            memory.clock[IDLE] = 0
    for one, other in combinations(kept.members, 2):
        if not lane.search.done:
            _relink(walker, one, other)


def _relink(walker: AssignmentSearch, one: Array, other: Array) -> None:
    """Descend from the best point of the paths in both directions."""
    points = walker.path_points(one, other, 1) + walker.path_points(other, one, 1)
    if points:
        walker.place(min(points, key=walker.value))
        descend(walker)


def _eject(walker: AssignmentSearch, memory: PairMemory) -> None:
    """Pass agents round a random cycle of tasks, with the way back made tabu, and descend."""
    rng, vector = walker.lane.rng, walker.walk.agent.copy()
    cycle = rng.permutation(len(vector))[: rng.integers(2, max(3, len(vector) // 4))]
    targets = np.roll(vector[cycle], 1)
    allowed = np.isfinite(walker.data.cost[targets, cycle])
    memory.until[vector[cycle], cycle] = memory.clock[NOW] + memory.least_tenure
    vector[cycle[allowed]] = targets[allowed]
    walker.place(vector)
    descend(walker)
