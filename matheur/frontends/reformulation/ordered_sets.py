"""Rewrites SOS constraints with binaries that say which members may differ from 0."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.conditions import OrderedSet
from matheur.core.program import Program
from matheur.frontends.reformulation.limits import Limits
from matheur.frontends.rows import RowBuilder

_LEAST_STEP = 1e-3  # of the knots' span; closer ones would strain HiGHS's tolerances


class SetHelpers(NamedTuple):
    """The helper columns of one set: a binary for each window, and with `knots`, a position in each."""

    members: OrderedSet
    total: float = 0.0  # of the members, if they are the weights of a piecewise-linear function
    knots: Array | None = None  # of that function

    @property
    def windows(self) -> int:
        return len(self.members.columns) - self.members.width + 1

    @property
    def origins(self) -> Array:
        """For each helper, the member that it is nearest to."""
        return np.tile(self.members.columns[: self.windows], 1 if self.knots is None else 2)

    @property
    def uppers(self) -> Array:
        return np.append(np.ones(self.windows), [] if self.knots is None else self.knots[1:])

    def values(self, values: Array) -> Array:
        weights = values[self.members.columns]
        if np.isnan(weights).any():
            return np.full(len(self.origins), np.nan)
        is_open = np.asarray(np.arange(self.windows) == self.members.window_of(values), dtype=float)
        return is_open if self.knots is None else np.append(is_open, is_open * (self.knots @ weights) / self.total)


def with_sets(form: Program, sets: Sequence[OrderedSet], limits: Limits) -> tuple[Program, list[SetHelpers]]:
    rows, helpers, first = RowBuilder(), [], form.size
    for members in (members for members in sets if len(members.columns) > members.width):
        if total := _total(form, members, limits):
            helpers.append(SetHelpers(members, total, _knots(form, members.columns)))
            _add_segments(rows, helpers[-1], first)
        else:
            helpers.append(SetHelpers(members))
            _add_windows(rows, helpers[-1], first, limits)
        first += len(helpers[-1].origins)
    uppers = np.concatenate([np.empty(0), *(each.uppers for each in helpers)])
    are_binary = [place < each.windows for each in helpers for place in range(len(each.origins))]
    form = form.with_columns(np.zeros(len(uppers)), uppers, integer=are_binary)
    # The segments keep the weights from falling below 0. With no bound of their own, presolve takes them all out.
    weights = weight_columns(helpers)
    form.lower[weights[form.lower[weights] == 0]] = -np.inf
    return form.with_rows(*rows.arrays(form.size)), helpers


def weight_columns(helpers: Sequence[SetHelpers]) -> Array:
    return np.concatenate([np.empty(0, dtype=int), *(each.members.columns for each in helpers if each.total)])


def _knots(form: Program, columns: Array) -> Array:
    """Any rising numbers from 0 would do. The function's own, from the row that has them, let HiGHS find cuts."""
    by_column, matrix = form.by_column, form.matrix
    for row in by_column.indices[by_column.indptr[columns[-1]] : by_column.indptr[columns[-1] + 1]]:
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        if span.stop - span.start <= len(columns) + 1:
            entries = dict(zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True))
            knots = np.array([entries.get(column, 0.0) for column in columns.tolist()])
            knots = (knots - knots[0]) * np.sign(knots[-1] - knots[0])
            if (least_step := np.diff(knots).min()) > _LEAST_STEP * knots[-1]:
                return np.asarray(knots / least_step)
    return np.arange(len(columns), dtype=float)


def _total(form: Program, members: OrderedSet, limits: Limits) -> float:
    """What an equation makes the members of an SOS2 add up to, if they are not negative; or else 0."""
    columns, matrix, by_column = members.columns, form.matrix, form.by_column
    if members.width != 2 or (limits.lower[columns] < 0).any():
        return 0.0
    for row in by_column.indices[by_column.indptr[columns[0]] : by_column.indptr[columns[0] + 1]]:
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        if span.stop - span.start == len(columns) and form.row_lower[row] == form.row_upper[row]:
            entries = matrix.data[span]
            if (entries == entries[0]).all() and set(matrix.indices[span].tolist()) == set(columns.tolist()):
                return max(0.0, float(form.row_upper[row] / entries[0]))
    return 0.0


def _add_windows(rows: RowBuilder, helpers: SetHelpers, first: int, limits: Limits) -> None:
    """At most one window is open, and a member is 0 unless one that covers it is."""
    name, width, columns = helpers.members
    least, most = (limits.needed(columns, up, lambda _: f"the SOS constraint {name}").tolist() for up in (False, True))
    rows.add(range(first, first + helpers.windows), [1.0] * helpers.windows, None, 1.0, 0.0)
    for place, column in enumerate(columns.tolist()):
        covering = range(first + max(0, place - width + 1), first + min(place + 1, helpers.windows))
        if most[place] > 0:
            rows.add([column, *covering], [1.0] + [-most[place]] * len(covering), None, 0.0, 0.0)
        if least[place] < 0:
            rows.add([column, *covering], [1.0] + [-least[place]] * len(covering), 0.0, None, 0.0)


def _add_segments(rows: RowBuilder, helpers: SetHelpers, first: int) -> None:
    """One segment is chosen, and a position in it (Jeroslow and Lowe 1984). No form has a tighter LP."""
    assert helpers.knots is not None
    knots, count = helpers.knots.tolist(), helpers.windows
    rows.add(range(first, first + count), [1.0] * count, 1.0, 1.0, 0.0)
    terms = [{column: -1.0} for column in helpers.members.columns.tolist()]
    for segment, (left, right) in enumerate(pairwise(knots)):
        is_chosen, position, slope = first + segment, first + count + segment, helpers.total / (right - left)
        rows.add([position, is_chosen], [1.0, -right], None, 0.0, 0.0)
        rows.add([position, is_chosen], [1.0, -left], 0.0, None, 0.0)
        terms[segment] |= {is_chosen: slope * right, position: -slope}
        terms[segment + 1] |= {is_chosen: -slope * left, position: slope}
    for weight in terms:
        rows.add(weight, weight.values(), 0.0, 0.0, 0.0)
