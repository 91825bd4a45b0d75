"""Says which column played which role, and refuses an input in which something that may matter would be left out."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, TypeVar

from matheur.core.errors import AmbiguousTableError, InputError, listing
from matheur.files.cells import Grid, cell_text
from matheur.files.tables.contents import Kind, share_fitting
from matheur.files.tables.roles import Choices, Role, column_key
from matheur.files.tables.search import HEADER_WITHIN, titles_of
from matheur.files.tables.table import MOSTLY, Table
from matheur.files.tables.units import unit_name
from matheur.files.tables.unused import REMARK, spoken, unclear

_LABELS = (Kind.TEXT, Kind.NAMES)
_USUAL_ROLES = ("demand", "allowed", "allowed_vehicles")  # suggested for a column whose header gives no hint
_DENIAL = re.compile(r"forbid|exclu|prohib|ban|block|verbot|gesperrt|interdi|\b(not|nicht) ")  # its yes is no `allowed`


@dataclass(frozen=True)
class Reading:
    """How a table was read. `columns` gives each role's header, or headers."""

    columns: Mapping[str, str | list[str]]
    left_out: Sequence[str]
    remarks: Sequence[str]

    @property
    def notes(self) -> list[str]:
        roles = [
            f"{role} is {titles!r}" if isinstance(titles, str) else f"{role} are {listing(titles)}"
            for role, titles in self.columns.items()
        ]
        rest = f"left out: {listing(self.left_out)}" if self.left_out else "none is left out"
        return [f"columns: {', '.join(roles)}; {rest}", *self.remarks]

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


def overrule(table: Table, *roles: Role) -> None:
    """Leaves out these roles' columns, which decide nothing since their values come from elsewhere."""
    table.drop_roles(*(role.name for role in roles))
    table.choices = replace(table.choices, overruled=[*table.choices.overruled, *roles])


class Report:
    """Gathers what there is to say while an instance is read."""

    def __init__(self, sheets: Sequence[Role] = (), advice: str = "") -> None:
        """`sheets` are the roles of whole sheets. `advice` says how to use a column of amounts that fits no role."""
        self._sheets, self._advice = sheets, advice
        self.columns: dict[str, str | list[str]] = {}
        self.left_out: list[str] = []
        self.remarks: list[str] = []
        self._lacking: list[str] = []  # the roles that are needed, and have no column
        self._doubts: dict[str, Sequence[Choices]] = {}
        self._tables: dict[Table, list[int]] = {}  # each with the columns that play no role

    def doubt(self, cause: str, *remedies: Choices) -> None:
        """Records what can be read in two ways. Reading goes on, and ends in one error that names every doubt.

        `cause` begins with its file. Any one of the `remedies` settles it; if no flag can, `cause` says what does.
        """
        self._doubts[cause] = remedies

    def lack(self, table: Table, role: str, cause: str, *remedies: Choices) -> None:
        """Records that a role is needed, so that the error suggests it for a column that may give it."""
        self._lacking.append(role)
        self.doubt(f"{table.name}: {cause}", *remedies)

    def add(self, table: Table, several: Mapping[str, Sequence[int]] | None = None, used: Sequence[int] = ()) -> None:
        """Takes a table whose roles are settled.

        `several` gives the columns of roles that have many, and `used` those that were read without any role.
        """
        self.remarks += [f"{table.name}: the encoding is {table.encoding}"] * (table.encoding not in ("", "ascii"))
        owner = f"{table.choices.part}'s".replace("s's", "s'")
        for role in (role.name for role in table.roles if role.name in table):
            is_second = table.choices.part and any(role in other for other in self._tables)
            self.columns[f"{owner} {role}" if is_second else role] = table.title(role)
        self.columns |= {role: list(map(table.title, places)) for role, places in (several or {}).items()}
        taken = set(used).union(*(several or {}).values())
        self._tables[table] = free = [place for place in table.free_places() if place not in taken]
        ignored = filter(table.is_ignored, range(len(table.headers)))
        self.left_out += map(table.title, sorted([*free, *ignored]))

    def extend(self, other: "Report") -> None:
        """Takes what another report has gathered, after its own."""
        self._tables |= other._tables
        self.columns |= other.columns
        self.left_out += other.left_out
        self.remarks += other.remarks
        self._doubts |= other._doubts

    def capacity_given(self, capacity: float) -> None:
        """Once every table is added, says in which unit a capacity counts that none of them gives."""
        main = next(iter(self._tables))
        title = next((main.measure(role) for role in ("load", "demand", "pickup") if role in main), "")
        amount = f"{capacity:,.10g} {unit_name(title)}".strip() + f", in the unit of {title!r}" * bool(title)
        self.remarks.append(f"the given capacity is read as {amount}, and replaces any in a table")

    def attached_to(self, instance: T) -> T:
        """The instance, which will put the report in each of its results."""
        self.check()
        self.remarks += dict.fromkeys(note for table in self._tables for note in table.notes)
        if unread := [grid.sheet for grid in self._unread_sheets()]:
            self.remarks.append(f"sheets left out: {listing(unread)}")
        instance._reading = Reading(self.columns, self.left_out, self.remarks)
        return instance

    def check(self) -> None:
        """Once every table is added, refuses a choice of nothing, and then all that is in doubt."""
        first = next(iter(self._tables))
        self._refuse_choices_of_nothing(first)
        self._doubt_columns()
        self._doubt_sheets(first)
        self.refuse_doubts()

    def refuse_doubts(self) -> None:
        if self._doubts:
            raise AmbiguousTableError(_message(self._doubts))

    def _refuse_choices_of_nothing(self, first: Table) -> None:
        columns = [(table, table.title(place)) for table in self._tables for place in range(len(table.headers))]
        titles = [title for _, title in columns]
        others = [alias for table in self._tables for alias in (*table.aliases, *(g.sheet for g in table.other_sheets))]
        others += [f"{table.choices.part}:{title}" for table, title in columns]
        others += [title for title in self.columns.values() if isinstance(title, str)]
        others += [name for table in self._tables for name in table.line_names]
        for header in (*first.choices.columns.values(), *first.choices.ignore, *first.choices.keep):
            if column_key(header) not in map(column_key, [*titles, *others]):
                raise InputError(f"{first.name}: there is no column {header!r}; the columns are {listing(titles)}")
        for role, header in first.choices.columns.items():
            if role not in self.columns:
                raise InputError(f"{first.name}: {header!r} was chosen for {role}, which has no use in this table")

    def _doubt_columns(self) -> None:
        """No role is suggested for two columns, so that the suggestions can all be taken."""
        tables, suggested = list(self._tables), set[str]()
        found = [unclear(table, place, tables) for table, free in self._tables.items() for place in free]
        for table, place, kinds, named in sorted(filter(None, found), key=lambda each: not each.named):
            title, free = table.title(place), [role for role in table.roles if role.name not in table]
            usual = [] if _DENIAL.search(spoken(title)) else [*_USUAL_ROLES, *self._lacking]
            likely = named or [role for role in free if role.name in usual]
            role = next((each.name for each in likely if each.kind in kinds and each.name not in suggested), "")
            suggested.add(role)
            if role:
                meaning = f"but {table.title(role)!r} gives {role}" if role in table else f"and may give {role}"
            elif named and named[0].kind not in (*kinds, Kind.TEXT):
                meaning = f"but {named[0].name} takes {named[0].kind.value}"
            elif fitting := ", ".join(each.name for each in free if each.kind in kinds):
                meaning = f"and may be a rule (--column can make it {fitting})"
            else:
                meaning = "and may be a rule" + self._advice * bool(kinds)
            cause = f"{table.name}: the column {title!r} holds {[*kinds, Kind.TEXT][0].value}, {meaning}"
            self.doubt(cause, *[choosing(role, title)] * bool(role), self._ignoring(table, place))

    def _ignoring(self, table: Table, place: int) -> Choices:
        """Leaves out this column, and none by the same header that another table uses."""
        title = table.title(place)
        is_used = any(
            column_key(other.title(column)) == column_key(title) and column not in free
            for other, free in self._tables.items()
            for column in range(len(other.headers) if other is not table else 0)
        )
        return ignoring(f"{table.choices.part}:{title}" if is_used and table.choices.part else title)

    def _unread_sheets(self) -> list[Grid]:
        read = {table.name for table in self._tables}
        sheets = {grid.name: grid for table in self._tables for grid in table.other_sheets}
        return [grid for name, grid in sheets.items() if name not in read and top_titles(grid)]

    def _doubt_sheets(self, first: Table) -> None:
        """A sheet is passed over if its name says that it holds remarks, or if it is text about something else."""
        unfilled = [role for role in first.roles if role.kind is not Kind.TEXT and role.name not in self.columns]
        labels = {cell_text(cell) for role in first.roles if role.kind in _LABELS for cell in first.raw(role.name)}
        for grid in self._unread_sheets():
            if first.choices.ignores(grid.sheet) or re.search(rf"\b({REMARK}|contacts) $", spoken(grid.sheet)):
                continue
            cells = top_titles(grid)
            named = [role.name for role in self._sheets if role.match(grid.sheet)]
            named += [role.name for role in unfilled if any(map(role.match, [grid.sheet, *cells]))]
            is_about_rows = sum(cell in labels for cell in cells) >= MOSTLY * len(cells)  # as a list of conflicts is
            if named or is_about_rows or any(share_fitting([cell], Kind.TIMES) for cell in cells):
                cause = f"the sheet {grid.sheet!r} is not read, but may give {named[0] if named else 'a rule'}"
                self.doubt(f"{grid.name.removesuffix(f', sheet {grid.sheet!r}')}: {cause}", ignoring(grid.sheet))


def top_titles(grid: Grid) -> list[str]:
    return [title for _, row in islice(grid.rows(), HEADER_WITHIN) for title in titles_of(row) if title]


def _message(doubts: Mapping[str, Sequence[Choices]]) -> str:
    lines = [f"{cause}; give {' or '.join(map(str, each))}" if each else cause for cause, each in doubts.items()]
    ignore = list(dict.fromkeys(title for each in doubts.values() for last in each[-1:] for title in last.ignore))
    columns = {role: title for each in doubts.values() for first in each[:1] for role, title in first.columns.items()}
    remedies = [remedy for each in doubts.values() for remedy in each]
    keep = [label for remedy in remedies for label in remedy.keep]
    if len(lines) > 1:
        lines = [f"{len(lines)} things in the input are unclear:", *(f"  {line}" for line in lines)]
        lines += [f"To plan without them, give {ignoring(*ignore)}"] * (len(ignore) > 1)
    values = [("columns", columns), ("ignore", ignore), ("keep", keep), *(("depots", each.depots) for each in remedies)]
    if keywords := [f"{key}={value!r}" for key, value in values if value]:
        lines.append(f"In Python, give read {' or '.join(keywords)}")
    return "\n".join(lines)
