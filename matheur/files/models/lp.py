"""Reads a file in CPLEX's LP format."""

import math
import re

import numpy as np

from matheur.files.models.draft import NUMBER, ModelDraft, NamedSet
from matheur.files.models.lp_names import refuse_arithmetic, refuse_misspelt
from matheur.files.models.lp_rows import RowReader
from matheur.files.models.lp_sections import LISTS, LpSection, sections_of
from matheur.files.models.lp_syntax import CONSTANT, IN_NAME, RELATION, VARIABLE, Source, value_of

_BOUND = re.compile(
    rf"(?:({CONSTANT})\s*+({RELATION})(?=\s*+{VARIABLE}))?\s*+({VARIABLE})"
    rf"(?:\s*+({RELATION})({CONSTANT})(?!{IN_NAME})|[ \t]++((?i:free))(?!\S))?"
)
_SET_HEADER = re.compile(r"\s*+(?:([^\s:]++)\s*+:)??\s*+[sS]([12])\s*+::")
_MEMBER = re.compile(rf"\s*+([^\s:]++)\s*+:\s*+([+-]?{NUMBER})(?=\s)")
_NAMES = re.compile(rf"(?:\s++{VARIABLE}(?!\S))*+")


def read_lp(text: str) -> ModelDraft:
    return _LpReader(Source(text)).draft


class _LpReader:
    def __init__(self, source: Source) -> None:
        self.draft, self._source, self._text = ModelDraft(), source, source.text
        self._declared: set[str] = set()  # the names in bounds and lists
        self._unused: dict[str, int] = {}  # of those, the ones that stand nowhere else, with their positions
        objective, *sections = sections_of(source)
        self.draft.maximize = objective.word.lower().startswith("max")
        rows = self._read_rows(objective, sections)
        used, binaries = set(self.draft.column_of), list[int]()
        refuse_arithmetic(source, self.draft.column_of)
        for section in sections:
            if section.kind == "bounds":
                self._read_bounds(section)
            elif section.kind == "sos":
                self._read_sets(section)
            elif section.kind in LISTS:
                columns = self._read_list(section)
                (self.draft.semis if section.kind == "semi" else self.draft.integers).update(columns)
                binaries += columns * (section.kind == "binary")
        self._make_binary(binaries)
        in_sets = {name for each in self.draft.sets for name, _ in each.members}
        unused = {name: position for name, position in self._unused.items() if name not in in_sets}
        refuse_misspelt(source, unused, used, self._declared)
        self._refuse_slips_on_right_sides(rows)

    def _read_rows(self, objective: LpSection, sections: list[LpSection]) -> RowReader:
        draft, reader, before = self.draft, RowReader(self._source, self.draft), objective
        reader.read_objective(objective.body, objective.end)
        for section in sections:
            is_second = section.kind == "objective" or (section.kind == "rows" and draft.row_names)
            if section.kind == "other" or is_second:
                raise self._source.error(section.start, "this section is not supported, or not a second time")
            if section.kind == "lazy" and before.kind not in ("objective", "rows", "lazy"):
                raise self._source.error(section.start, "lazy constraints must stand right after the other rows")
            if section.kind in ("rows", "lazy"):
                reader.read_rows(section.body, section.end)
            before = section
        factors = [name for product in draft.products for name in (product.first, product.second)]
        for name in (*factors, *(guard.variable for guard in draft.guards)):
            draft.column_of.setdefault(name, len(draft.column_of))
            self._declared.add(name)
        return reader

    def _column(self, name: str, position: int) -> int:
        column_of = self.draft.column_of
        self._declared.add(name)
        if name not in column_of:
            column_of[name], self._unused[name] = len(column_of), position
        return column_of[name]

    def _last(self, section: LpSection) -> int:
        return section.body + len(self._text[section.body : section.end].rstrip())

    def _read_bounds(self, section: LpSection) -> None:
        position, last, lower, upper = section.body, self._last(section), self.draft.lower, self.draft.upper
        while position < last:
            bound = _BOUND.match(self._text, position, section.end)
            left, before, name, after, right, free = bound.groups() if bound else [None] * 6
            if not bound or not name or not (before or after or free) or (before and free):
                raise self._source.error(position, "a bound must have a form such as x <= 5, -2 <= x <= 5 or x free")
            column = self._column(name, bound.start(3))
            if self._source.is_by_or_tools:  # it writes every lower bound but minus infinity
                lower.setdefault(column, -math.inf)
            if free:
                lower[column], upper[column] = -math.inf, math.inf
            for relation, side, is_lower in ((before, left, "<"), (after, right, ">")):
                if relation and side:
                    is_equation = not relation.strip("=")
                    if is_equation or is_lower in relation:
                        lower[column] = value_of(side)
                    if is_equation or is_lower not in relation:
                        upper[column] = value_of(side)
            position = bound.end()

    def _read_list(self, section: LpSection) -> list[int]:
        names = _NAMES.match(self._text, section.body, section.end)
        if names and names.end() < self._last(section):
            raise self._source.error(names.end(), f"{section.word} must list names of variables")
        words = re.compile(r"\S+").finditer(self._text, section.body, section.end)
        return [self._column(word[0], word.start()) for word in words]

    def _make_binary(self, columns: list[int]) -> None:
        """Their bounds can fix them, but not widen them."""
        lower, upper = self.draft.lower, self.draft.upper
        for column in columns:
            lower[column], upper[column] = max(0.0, lower.get(column, 0.0)), min(1.0, upper.get(column, 1.0))

    def _read_sets(self, section: LpSection) -> None:
        sets, position, last = self.draft.sets, section.body, self._last(section)
        while position < last:
            if match := _SET_HEADER.match(self._text, position):
                sets.append(NamedSet(self._source.line(match.start(2)), match[1] or f"s{len(sets)}", int(match[2]), []))
            elif sets and (match := _MEMBER.match(self._text, position)):
                sets[-1].members.append((match[1], float(match[2])))
            else:
                raise self._source.error(position, "an SOS set must have a form such as name: S2:: x:1 y:2")
            position = match.end()

    def _refuse_slips_on_right_sides(self, rows: RowReader) -> None:
        """One such as "10kg" or "5;" would pass for a term."""
        if rows.on_right_sides:
            uses = np.bincount(self.draft.joined_entries()[1])
            for name, count in rows.on_right_sides.items():
                if uses[self.draft.column_of[name]] == count and name not in self._declared:
                    cause = f"{name!r} is no number, and stands only on right sides, so is no variable"
                    raise self._source.error(self._source.place_of(name), cause)
