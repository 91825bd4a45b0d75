"""Says which column played which role, and warns where one that was left out may matter."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

from matheur.core.errors import InputError, TableWarning, listing
from matheur.files.cells import Grid
from matheur.files.tables.contents import Kind, mostly_has_digits, share_fitting
from matheur.files.tables.roles import Choices, Match, Role, column_key
from matheur.files.tables.search import HEADER_WITHIN, titles_of
from matheur.files.tables.table import MOSTLY, Table

_AMOUNTS = (Kind.NUMBERS, Kind.TIMES, Kind.RANGES)


@dataclass(frozen=True)
class Reading:
    """How a table was read. `columns` gives each role's header, or headers."""

    columns: Mapping[str, str | list[str]]
    left_out: Sequence[str]
    remarks: Sequence[str]
    warnings: Sequence[str]

    @property
    def notes(self) -> list[str]:
        roles = [
            f"{role} is {titles!r}" if isinstance(titles, str) else f"{role} are {listing(titles)}"
            for role, titles in self.columns.items()
        ]
        rest = f"left out: {listing(self.left_out)}" if self.left_out else "none is left out"
        return [f"columns: {', '.join(roles)}; {rest}", *self.remarks, *self.warnings]

    @property
    def details(self) -> dict[str, Any]:
        return {"columns": dict(self.columns), "left_out": list(self.left_out)}


class Tabular:
    """An instance that may have come from a table."""

    _reading: Reading | None = None


T = TypeVar("T", bound=Tabular)


def reading_of(instance: object) -> Reading | None:
    return instance._reading if isinstance(instance, Tabular) else None


def ignoring(*titles: str) -> Choices:
    return Choices(ignore=titles)


def choosing(role: str, title: str) -> Choices:
    return Choices({role: title})


class Report:
    """Gathers what there is to say while an instance is read."""

    def __init__(self, sheets: Sequence[Role] = ()) -> None:
        """`sheets` are the roles of whole sheets. One that is named for such a role, and not read, gets a warning."""
        self._sheets = sheets
        self.columns: dict[str, str | list[str]] = {}
        self.left_out: list[str] = []
        self.remarks: list[str] = []
        self.warnings: list[str] = []
        self._doubts: dict[str, Sequence[Choices]] = {}
        self._tables: list[Table] = []

    def doubt(self, cause: str, *remedies: Choices) -> None:
        """Records what can be read in two ways. Reading goes on, and ends in one error that names every doubt.

        `cause` begins with its file. Any one of the `remedies` settles it; if no flag can, `cause` says what does.
        """
        self._doubts[cause] = remedies

    def refuse_doubts(self) -> None:
        lines = [
            f"{cause}; give {' or '.join(map(str, remedies))}" if remedies else cause
            for cause, remedies in self._doubts.items()
        ]
        remedies = [remedy for each in self._doubts.values() for remedy in each]
        ignore = list(dict.fromkeys(title for remedy in remedies for title in remedy.ignore))
        columns = [f"columns={dict(remedy.columns)!r}" for remedy in remedies if remedy.columns]
        if len(lines) > 1:
            lines = [f"{len(lines)} things in the input are unclear:", *(f"  {line}" for line in lines)]
            lines += [f"To leave out all that can be left out, give {ignoring(*ignore)}"] * (len(ignore) > 1)
        if keywords := columns[:1] + [f"ignore={ignore!r}"] * bool(ignore):
            lines.append(f"In Python, read takes such flags as {' or '.join(keywords)}")
        if lines:
            raise InputError("\n".join(lines))

    def add(self, table: Table, several: Mapping[str, Sequence[int]] | None = None, used: Sequence[int] = ()) -> None:
        """Takes a table whose roles are settled.

        `several` gives the columns of roles that have many, and `used` those that were read without any role.
        """
        self._tables.append(table)
        self.remarks += [f"{table.name}: the encoding is {table.encoding}"] * (table.encoding not in ("", "ascii"))
        self.columns |= {role.name: table.title(role.name) for role in table.roles if role.name in table}
        self.columns |= {role: list(map(table.title, places)) for role, places in (several or {}).items()}
        taken = set(used).union(*(several or {}).values())
        free = [place for place in table.free_places() if place not in taken]
        ignored = filter(table.is_ignored, range(len(table.headers)))
        self.left_out += map(table.title, sorted([*free, *ignored]))
        self.warnings += [f"{table.name}: {doubt}" for doubt in doubts(table, free)]

    def extend(self, other: "Report") -> None:
        """Takes what another report has gathered, after its own."""
        self._tables += other._tables
        self.columns |= other.columns
        self.left_out += other.left_out
        self.remarks += other.remarks
        self.warnings += other.warnings
        self._doubts |= other._doubts

    def attached_to(self, instance: T) -> T:
        """The instance, which will put the report in each of its results. The warnings are also raised now."""
        self._refuse_choices_of_nothing()
        self._add_other_sheets()
        self.refuse_doubts()
        instance._reading = Reading(self.columns, self.left_out, self.remarks, self.warnings)
        for warning in self.warnings:
            warnings.warn(warning, TableWarning, stacklevel=4)
        return instance

    def _refuse_choices_of_nothing(self) -> None:
        first = self._tables[0]
        titles = [table.title(place) for table in self._tables for place in range(len(table.headers))]
        others = [*(alias for table in self._tables for alias in table.aliases), *(g.sheet for g in first.other_sheets)]
        others += [title for title in self.columns.values() if isinstance(title, str)]
        for header in (*first.choices.columns.values(), *first.choices.ignore):
            if column_key(header) not in map(column_key, [*titles, *others]):
                raise InputError(f"{first.name}: there is no column {header!r}; the columns are {listing(titles)}")
        for role, header in first.choices.columns.items():
            if role not in self.columns:
                raise InputError(f"{first.name}: {header!r} was chosen for {role}, which has no use in this table")

    def _add_other_sheets(self) -> None:
        first, read = self._tables[0], {table.sheet for table in self._tables}
        unread = [grid for grid in first.other_sheets if grid.sheet not in read and any(top_titles(grid))]
        if unread:
            self.remarks.append(f"sheets left out: {listing([grid.sheet for grid in unread])}")
        unfilled = [role for role in first.roles if role.kind in _AMOUNTS and role.name not in self.columns]
        for grid in unread:
            named = [role.name for role in unfilled if any(map(role.match, [grid.sheet, *top_titles(grid)]))]
            advice = "move it into the table, or " * bool(named) + f"give {ignoring(grid.sheet)}"
            named += [role.name for role in self._sheets if role.match(grid.sheet)]
            if named and not first.choices.ignores(grid.sheet):
                cause = f"the sheet {grid.sheet!r} was left out, but may give {named[0]}"
                self.warnings.append(f"{first.name}: {cause}; {advice}")


def top_titles(grid: Grid) -> list[str]:
    return [title for _, row in islice(grid.rows(), HEADER_WITHIN) for title in titles_of(row) if title]


def doubts(table: Table, places: Sequence[int]) -> Iterator[str]:
    """A sentence for each of these columns that may have been meant for a role."""
    for place in places:
        if not table.numbers_the_rows(place) and not table.is_empty(place):
            doubt = _is_second(table, place) or _fits_unfilled(table, place) or _is_unreadable(table, place)
            yield from filter(None, [doubt])


def _fits_unfilled(table: Table, place: int) -> str:
    title, cells = table.title(place), table.raw(place)
    kinds = [kind for kind in (*_AMOUNTS, Kind.FLAGS) if share_fitting(cells, kind) >= MOSTLY]
    roles = _likeliest_first([role for role in table.roles if role.name not in table and role.kind in kinds], title)
    if not roles:
        return ""
    names = " or ".join(filter(None, [", ".join(roles[:-1]), roles[-1]]))
    content = "times" if kinds[0] is Kind.RANGES else kinds[0].value
    advice = advice_for(roles[0] if len(roles) == 1 else "ROLE", title)
    return f"the column {title!r} holds {content} and was left out, while no column gives {names}; {advice}"


def _roles_named(table: Table, place: int) -> Iterator[tuple[Role, Match]]:
    for role in table.roles:
        match = role.match(table.title(place)) if role.kind in (*_AMOUNTS, Kind.FLAGS) else None
        if match and table.matches.get(role.name) is not Match.CHOSEN:
            yield role, match[0]


def _is_second(table: Table, place: int) -> str:
    title, cells = table.title(place), table.raw(place)
    for role, _ in _roles_named(table, place):
        if role.name in table and share_fitting(cells, role.kind) >= MOSTLY and cells != table.raw(role.name):
            cause = f"{table.title(role.name)!r} gives {role.name}"
            return f"the column {title!r} was left out, since {cause}; {advice_for(role.name, title)}"
    return ""


def _is_unreadable(table: Table, place: int) -> str:
    title, has_digits = table.title(place), mostly_has_digits(table.raw(place))
    for role, level in _roles_named(table, place):
        if role.name not in table and (level <= Match.STEM or role.kind is Kind.FLAGS or has_digits):
            cause = f"its cells are not {role.kind.value} in a form that we read"
            return (
                f"the column {title!r} may give {role.name}, but was left out: {cause}; {advice_for(role.name, title)}"
            )
    return ""


def advice_for(role: str, title: str) -> str:
    return f"give {choosing(role, title)} to use it, or {ignoring(title)}"


def _likeliest_first(roles: Sequence[Role], title: str) -> list[str]:
    return [role.name for role in sorted(roles, key=lambda role: role.match(title) is None)]
