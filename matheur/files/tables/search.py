"""Finds a table's header among the titles and sheets around it."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import islice
from typing import Any

from matheur.core import limits
from matheur.core.errors import InputError, require
from matheur.files.cells import Grid, cell_text, grids, source_name
from matheur.files.tables.contents import Kind, share_fitting
from matheur.files.tables.roles import Choices, Match, Role
from matheur.files.tables.table import Table
from matheur.files.tables.units import are_units, is_unit, units_of, without_brackets

Needs = Sequence[Sequence[str]]
HEADER_WITHIN = 100  # rows of titles and remarks that may stand above the header
_LONGEST_TITLE = 200
_UNNAMED = re.compile(r"Unnamed: \d+")  # what pandas makes of an empty header


def read_table(source: Any, needs: Needs, roles: Sequence[Role] = (), choices: Choices | None = None) -> Table:
    """The table under the first row that names all the roles of one entry of `needs`.

    A needed role that is not among `roles` goes by its name alone.
    """
    choices, needed = choices or Choices(), list(dict.fromkeys(name for need in needs for name in need))
    roles = [*roles, *(Role(name) for name in needed if all(role.name != name for role in roles))]
    sheets = grids(source)
    table = find_table(sheets, needs, roles, choices)
    if table is None:
        raise no_header(source, sheets, needs, roles, choices)
    return table.with_roles(roles, needed)


def find_table(sheets: Sequence[Grid], needs: Needs, roles: Sequence[Role], choices: Choices) -> Table | None:
    """The table, with no roles given out yet. Sure spellings are sought first, so a loose one cannot hide them."""
    for loosest in (Match.SPELLING, Match.SYNONYM):
        is_header = partial(_has_needs, needs, roles, choices, loosest)
        table = only_table(sheets, partial(table_under, is_header=is_header, choices=choices), choices)
        if table is not None:
            return _with_second_header_row(table, roles)
    return None


def named_sheets(sheets: Iterable[Grid], role: Role, choices: Choices) -> list[Grid]:
    """The sheets whose names say that they play this role, less those to ignore."""
    return [sheet for sheet in sheets if sheet.sheet and role.match(sheet.sheet) and not choices.ignores(sheet.sheet)]


def table_under(grid: Grid, is_header: Callable[[list[str]], bool], choices: Choices) -> Table | None:
    """The table under the first row that passes, with no roles given out yet."""
    rows, above = grid.rows(), list[str]()
    for _, row in islice(rows, HEADER_WITHIN):
        if is_header(titles := titles_of(row)):
            table = _table(grid, titles, rows, choices)
            table.headers = _with_units_from(above, table.headers)
            return table
        above = titles
    return None


def _with_units_from(above: list[str], titles: list[str]) -> list[str]:
    """A header that is merged over some of the columns, as "Window (h)" over "From" and "To", gives them its unit."""
    spanning = {upper for upper in above[1:] if above.count(upper) > 1 and upper != above[0] and units_of(upper)}
    return [
        f"{upper} {title}" if upper in spanning and title and not units_of(title) else title
        for upper, title in zip([*above, *[""] * len(titles)], titles, strict=False)
    ]


def only_table(sheets: Sequence[Grid], table_in: Callable[[Grid], Table | None], choices: Choices) -> Table | None:
    """What `table_in` finds under the first delimiter that gives anything, or on the one sheet that does."""
    found: list[Table] = []
    for grid in sheets:
        is_ignored = grid.sheet and len(sheets) > 1 and choices.ignores(grid.sheet)
        if not is_ignored and (table := table_in(grid)) is not None:
            table.other_sheets = [other for other in sheets if other.sheet and other is not grid]
            found.append(table)
            if grid.delimiter:
                break
    if len(found) > 1:
        flags = " or ".join(str(Choices(ignore=[table.sheet])) for table in found[:2])
        raise InputError(f"{found[0].name} and {found[1].name} both hold such a table; give {flags}")
    return found[0] if found else None


def titles_of(row: Sequence[Any]) -> list[str]:
    return ["" if _UNNAMED.fullmatch(text) else " ".join(text.split()) for text in map(cell_text, row)]


def no_header(
    source: Any, sheets: Sequence[Grid], needs: Needs, roles: Sequence[Role], choices: Choices, more: str = ""
) -> InputError:
    nearest = (0, "")
    for grid in sheets:
        for _, row in islice(grid.rows(), HEADER_WITHIN):
            named = _named(titles := titles_of(row), roles, choices, Match.SYNONYM)
            hits = max(sum(bool(named.get(name)) for name in need) for need in needs)
            nearest = max(nearest, (hits, ", ".join(filter(None, titles))[:200]), key=lambda each: each[0])
    wanted = " or ".join(f"({', '.join(choices.columns.get(name, name) for name in need)})" for need in needs)
    seen = f"; the nearest row is: {nearest[1]}" if nearest[0] else ""
    return InputError(f"{source_name(source)}: no header row has the columns {wanted}{seen}{more}")


def _named(titles: list[str], roles: Sequence[Role], choices: Choices, loosest: Match) -> dict[str, set[int]]:
    """The columns that may play each role."""
    named: dict[str, set[int]] = {}
    for place, title in enumerate(titles):
        if len(title) <= _LONGEST_TITLE and (not title or any(map(str.isalpha, title)) or choices.columns):
            for role in roles:
                if (match := choices.match(role, title or f"column {place + 1}")) and match[0] <= loosest:
                    named.setdefault(role.name, set()).add(place)
    return named


def _has_needs(needs: Needs, roles: Sequence[Role], choices: Choices, loosest: Match, titles: list[str]) -> bool:
    named = _named(titles, roles, choices, loosest)
    columns = [[named.get(name, set()) for name in need] for need in needs]
    return any(all(each) and len(set().union(*each)) >= len(each) for each in columns)


def _table(grid: Grid, titles: list[str], rows: Iterable[tuple[int, Sequence[Any]]], choices: Choices) -> Table:
    lines, body, cells = [], [], 0
    hidden = set() if choices.hidden_rows == "use" else grid.hidden()
    for line, row in rows:
        cells += len(row) + 1
        limits.within(f"{grid.name}: cells in the table", cells, limits.TABLE_CELLS)
        if not any(map(cell_text, row)):
            continue
        if line in hidden:
            advice = "give --hidden-rows use or --hidden-rows skip (hidden_rows= in Python)"
            require(choices.hidden_rows, f"{grid.name}: row {line} is hidden, by a filter or by hand; {advice}")
            continue
        if grid.delimiter and any(map(cell_text, row[len(titles) :])):
            cause = f"there are {len(row)} cells under {len(titles)} headers; quote cells that hold {grid.delimiter!r}"
            raise InputError(f"{grid.name}, line {line}: {cause}")
        lines.append(line)
        body.append(row)
    width = max([len(titles), *map(len, body)])
    padded = [row if len(row) == width else [*row, *[None] * (width - len(row))] for row in body]
    return Table(grid, [*titles, *[""] * (width - len(titles))], lines, padded, choices)


def _with_second_header_row(table: Table, roles: Sequence[Role]) -> Table:
    """Takes a row of units into the header, or the lower row of a header that has merged cells."""
    below = titles_of(table.rows[0]) if len(table) else []
    pairs = [(upper, lower) for upper, lower in zip(table.headers, below, strict=False) if lower]
    names = [role for role in roles if role.kind is Kind.NAMES]
    is_name_alone = len(pairs) == 1 and any(table.choices.match(role, pairs[0][0]) for role in names)  # "D" is no day
    if is_name_alone or share_fitting([lower for _, lower in pairs], Kind.TIMES) > 0:
        return table
    amounts = [role for role in roles if role.kind in (Kind.NUMBERS, Kind.TIMES)]
    under_amounts = [(upper, low) for upper, low in pairs if any(table.choices.match(role, upper) for role in amounts)]
    is_header = any(is_unit(lower) or upper == lower for upper, lower in under_amounts)
    names_roles = not any(below[:1]) and all(any(role.match(lower) for role in amounts) for _, lower in pairs)
    if not pairs or not (is_header or names_roles or are_units(below)):
        return table
    titles = []
    for upper, lower in zip(table.headers, below, strict=True):
        bracketed = f"({lower})" if without_brackets(lower).strip() else lower
        titles.append(upper if lower in ("", "-", upper) else f"{upper} {bracketed}" if upper else lower)
    rest = table.subset(range(1, len(table)))
    # A header that spans several columns names none of them; the cells under it do.
    rest.aliases = [
        lower if table.headers.count(upper) > 1 or (names_roles and lower) else upper
        for upper, lower in zip(table.headers, below, strict=True)
    ]
    rest.headers = titles
    return rest
