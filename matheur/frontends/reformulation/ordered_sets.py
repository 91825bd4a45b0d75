"""Rewrites SOS constraints with binaries that say which members may differ from 0."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.checker import TOLERANCE
from matheur.core.conditions import OrderedSet
from matheur.core.program import Program
from matheur.frontends.reformulation.limits import Limits
from matheur.frontends.rows import Rows


class SetHelpers(NamedTuple):
    """The helper columns of one set."""

    members: OrderedSet
    total: float  # of the members, if they are the weights of a piecewise-linear function; or else 0

    @property
    def windows(self) -> int:
        return len(self.members.columns) - self.members.width + 1

    @property
    def are_binary(self) -> list[bool]:
        return [True] * (self.windows - 1) + [False] * self.windows if self.total else [True] * self.windows

    @property
    def origins(self) -> Array:
        """For each helper, the member that it is nearest to."""
        columns = self.members.columns
        return np.append(columns[1:-1], columns[1:]) if self.total else columns[: self.windows]

    def values(self, values: Array) -> Array:
        weights = values[self.members.columns]
        if np.isnan(weights).any():
            return np.full(len(self.are_binary), np.nan)
        window = min(int((np.abs(weights) > TOLERANCE).argmax()), self.windows - 1)
        if not self.total:
            return np.asarray(np.arange(self.windows) == window, dtype=float)
        return np.append(np.arange(1, self.windows) <= window, weights[:0:-1].cumsum()[::-1] / self.total)


def with_sets(form: Program, sets: Sequence[OrderedSet], limits: Limits) -> tuple[Program, list[SetHelpers]]:
    rows, helpers, binary = Rows(), [], list[bool]()
    for members in sets:
        if len(members.columns) > members.width:
            helpers.append(SetHelpers(members, _total(form, members, limits)))
            (_add_increments if helpers[-1].total else _add_windows)(rows, helpers[-1], form.size + len(binary), limits)
            binary += helpers[-1].are_binary
    form = form.with_columns(np.zeros(len(binary)), 1.0, integer=np.array(binary, dtype=bool))
    return form.with_rows(*rows.arrays(form.size)), helpers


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


def _add_windows(rows: Rows, helpers: SetHelpers, first: int, limits: Limits) -> None:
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


def _add_increments(rows: Rows, helpers: SetHelpers, first: int, limits: Limits) -> None:
    """A segment is begun only once the one before it is full (Markowitz and Manne 1957). No form has a tighter LP."""
    columns, segments = helpers.members.columns.tolist(), helpers.windows
    shares = range(first + segments - 1, first + 2 * segments - 1)  # of each segment that is used
    rows.add([columns[-1], shares[-1]], [1.0, -helpers.total], 0.0, 0.0, 0.0)
    for segment in range(segments - 1):
        share, is_full = shares[segment], first + segment
        rows.add([columns[segment + 1], share, share + 1], [1.0, -helpers.total, helpers.total], 0.0, 0.0, 0.0)
        rows.add([is_full, share], [1.0, -1.0], None, 0.0, 0.0)
        rows.add([share + 1, is_full], [1.0, -1.0], None, 0.0, 0.0)
