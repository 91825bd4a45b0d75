"""Exchanges the values of twins between two blocks: two items, a run of two people's days, or a Kempe chain."""

from matheur.core.kernels import apart, inline
from matheur.core.kernels.random import below
from matheur.core.kernels.sparse import signed
from matheur.evaluation.kernels.staging import has_room, is_broken, settle
from matheur.structures.choices.kernels.repairs import Walk, change, wanted_way

SINGLE, PAIR, RUN = range(3)  # what an exchange begins with
_DRAWS = 200  # for twins that differ; few do where each item has a hundred bins to choose from
_LONGEST_RUN = 64  # variables of a row; a longer one is a total, and no window


@inline
def _differing_twin(walk: Walk, way: int, column: int, block: int) -> int:
    """The variable's twin in that block of decomposition `way`, if this move may exchange their values; or else -1."""
    e, line = walk.evaluator, walk.line_of[way, column]
    twin = walk.twins[line + block] if line >= 0 else -1
    if twin < 0 or e.x[twin] == e.x[column] or walk.changed_by[column] == walk.dials[0].move:
        return -1
    one, other = e.variables[column], e.variables[twin]
    return twin if one.lower <= e.x[twin] <= one.upper and other.lower <= e.x[column] <= other.upper else -1


@apart
def _trade(walk: Walk, column: int, twin: int) -> None:
    value = walk.evaluator.x[column]
    change(walk, column, walk.evaluator.x[twin])
    change(walk, twin, value)


@apart
def _trade_in(walk: Walk, way: int, row: int, block: int, wanted: float) -> bool:
    """With that block: one variable that moves the row the `wanted` way, or all of the row's if that is 0."""
    e = walk.evaluator
    begin, count = signed(e.by_row.start[row]), signed(e.by_row.start[row + 1] - e.by_row.start[row])
    place = below(walk.random, count)
    for _ in range(count):
        place = place + 1 if place + 1 < count else 0
        column = signed(e.by_row.indices[begin + place])
        twin = _differing_twin(walk, way, column, block)
        e.totals[0].work += 2
        if twin >= 0 and wanted * e.by_row.value[begin + place] * (e.x[twin] - e.x[column]) >= 0:
            _trade(walk, column, twin)
            if wanted:
                return True
    return False


@inline
def _trade_back(walk: Walk, way: int, one: int, other: int, rise: float) -> None:
    """A random variable of block `one`, whose value goes the other way than the first one's did."""
    e = walk.evaluator
    for _ in range(_DRAWS):
        line = walk.line_of[way, walk.decisions[below(walk.random, len(walk.decisions))]]
        column = walk.twins[line + one] if line >= 0 else -1
        twin = _differing_twin(walk, way, column, other) if column >= 0 else -1
        e.totals[0].work += 3
        if twin >= 0 and (e.x[twin] - e.x[column]) * rise < 0:
            _trade(walk, column, twin)
            return


@apart
def exchange(walk: Walk, way: int, opening: int, given: int, links: int) -> None:
    """From the `given` variable, or a random one for -1. It grows by `links` trades that mend the blocks' own rows."""
    e, column, twin, other = walk.evaluator, given, -1, -1
    for _ in range(_DRAWS):
        column = walk.decisions[below(walk.random, len(walk.decisions))] if given < 0 else given
        other = below(walk.random, walk.block_counts[way])
        e.totals[0].work += 3
        twin = _differing_twin(walk, way, column, other)
        if twin >= 0:
            break
    if twin < 0:
        return
    one, rise = walk.block_of[way, column], e.x[twin] - e.x[column]
    _trade(walk, column, twin)
    if opening == PAIR:
        _trade_back(walk, way, one, other, rise)
    elif opening == RUN:
        begin, end = signed(e.by_column.start[column]), signed(e.by_column.start[column + 1])
        row = signed(e.by_column.indices[begin + below(walk.random, end - begin)])
        if walk.block_of_row[way, row] == one and e.by_row.start[row + 1] - e.by_row.start[row] <= _LONGEST_RUN:
            _trade_in(walk, way, row, other, 0.0)
    place = 0
    while place < e.totals[0].hits and links and has_room(e, 2):
        row = e.hits[place]
        block, defined = walk.block_of_row[way, row], e.rows[row].defined
        if block in (one, other) and is_broken(e, row):
            if defined >= 0:
                settle(e)
            if is_broken(e, row) and _trade_in(walk, way, row, one + other - block, wanted_way(e, row)):
                links -= 1
                continue
        place += 1
    settle(e)
