"""Sub-MIPs that minimise violation, after Fischetti and Lodi (2008) and Munguía and others (2018)."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from matheur.core.arrays import Array
from matheur.core.checker import rounded
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.first.by_highs import ROOT_SHARE
from matheur.mip.first.elastic import elastic, keep_if_least_broken
from matheur.mip.first.rounding import mend_integer_rows, random_rounding
from matheur.mip.first.user_start import use_hint
from matheur.mip.moves.compiled_moves import COMPILED_MOVES
from matheur.mip.moves.highs_moves import HIGHS_MOVES
from matheur.mip.moves.improver import Family, Improver, MoveRecords
from matheur.mip.subsolvers.other_forms import lane_on_form
from matheur.mip.subsolvers.root_lp import relaxation
from matheur.mip.subsolvers.sub_mip import polish
from matheur.search.nested_search import NestedSearch
from matheur.search.pool import Member
from matheur.search.space import program_space

SOURCE = "repair"
_MOVES = ("costly", "region", "rows", "stars", "window", "rins", "reinsert", "index-sets")
_COMPILED_SECONDS, _HIGHS_SECONDS, _NODES = (
    0.02,
    0.2,
    300,
)  # a little under the default's: violation falls in small steps
_COMPILED_FLOOR = 0.5  # the compiled moves' claim to time when they gain nothing
_PATIENCE = 5  # moves without a gain, after which new weights help more than further moves
_REWEIGHTING = 2.0  # the factor on the price of a row that stays broken
_ATTEMPT_SECONDS = 5.0  # from one starting point, when repair runs alone
_FAMILIES = {
    "compiled": Family({name: COMPILED_MOVES[name] for name in _MOVES}, _COMPILED_SECONDS, _COMPILED_FLOOR),
    "highs": Family({name: HIGHS_MOVES[name] for name in _MOVES}, _HIGHS_SECONDS),
}


@dataclass(frozen=True)
class Repair:
    """Ends at the first solution."""

    def run(self, lane: Lane[Program]) -> None:
        use_hint(lane)
        relaxation(lane, lane.search.clock.limit * ROOT_SHARE)
        point = lane.hint
        while lane.search.best is None and not lane.search.done:
            repair(lane, random_rounding(lane) if point is None else point, _ATTEMPT_SECONDS)
            point = None


def repair(lane: Lane[Program], point: Array, seconds: float, source: str = SOURCE) -> Member | None:
    """Search from `point` for a solution, on the model with a costly slack in each row that may be broken.

    Whenever the search sticks, the rows that are still broken become dearer (Morris 1993).
    """
    program, search = lane.instance, lane.search
    point = given = rounded(program, np.nan_to_num(point))
    if member := search.offer(point, source) or polish(lane, point, source):
        return member
    point = mend_integer_rows(lane, point)
    if member := polish(lane, point, source) if point is not given else None:
        return member
    deadline, had_none = lane.spent + seconds, search.best is None

    def is_over() -> bool:
        return search.done or lane.spent > deadline or (had_none and search.best is not None)

    loose, start = elastic(program, point, every_row=lane.rng.random() < 0.5)
    records = MoveRecords()
    while True:
        start, found = _descend(lane, loose, start, records, source, is_over)
        if found or loose.objective(start) < 1e-4:
            return polish(lane, start[: program.size], source) or found
        if is_over() or not program.integer.any():
            return None
        loose = replace(loose, cost=loose.cost * np.where(start > 1e-6, _REWEIGHTING, 1.0))


def _descend(
    lane: Lane[Program],
    loose: Program,
    start: Array,
    records: MoveRecords,
    source: str,
    is_over: Callable[[], bool],
) -> tuple[Array, Member | None]:
    """The point at which the elastic model's search sticks, and any solution that it met."""
    program, found = lane.instance, list[Member]()

    def forward(member: Member) -> None:
        values = member.vector[: program.size]
        if solution := lane.search.offer(values, source):
            found.append(solution)
        else:
            keep_if_least_broken(lane, values, member.cost)

    nested = NestedSearch(lane.search, replace(program_space(loose), step=0.0), forward, credited=source)
    inner = lane_on_form(lane, loose, nested, np.arange(loose.size))
    nested.offer(start, source)
    polish(inner, start, source)
    improver = Improver(inner, _FAMILIES, _NODES, records=records)
    while nested.best and program.integer.any() and not (found or is_over() or improver.idle > _PATIENCE):
        if nested.cost < 1e-6 or not improver.step():
            break
    return nested.best.vector if nested.best else start, found[-1] if found else None
