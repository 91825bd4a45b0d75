"""Reads an MPS file."""

import math
import re
from collections.abc import Iterator
from difflib import get_close_matches
from itertools import repeat

import numpy as np

from matheur.core.arrays import Array
from matheur.core.conditions import OBJECTIVE
from matheur.core.errors import InputError
from matheur.files.models.draft import ModelDraft, NamedSet, error_at
from matheur.files.models.mps_extras import take_extras
from matheur.files.models.mps_lines import VALUE, MpsSection, Words, sections_of

_UNUSED, _UNKNOWN = OBJECTIVE - 1, OBJECTIVE - 2  # in place of a row: an N row after the first, and a misspelt name
_PREAMBLE = 5000  # characters in which a writer's comments stand
# What each type of bound sets: the lower bound and the upper, where NaN is the line's value; integer; semi-continuous.
_BOUNDS: dict[str, tuple[float | None, float | None, bool, bool]] = {
    "LO": (math.nan, None, False, False),
    "UP": (None, math.nan, False, False),
    "FX": (math.nan, math.nan, False, False),
    "LI": (math.nan, None, True, False),
    "UI": (None, math.nan, True, False),
    "SC": (None, math.nan, False, True),
    "SI": (None, math.nan, True, True),
    "FR": (-math.inf, math.inf, False, False),
    "MI": (-math.inf, None, False, False),
    "PL": (None, math.inf, False, False),
    "BV": (0.0, 1.0, True, False),
}
_WITHOUT_VALUE = ("FR", "MI", "PL", "BV")
_VALUE = re.compile(VALUE)


def read_mps(text: str) -> ModelDraft:
    return _MpsReader(text).draft


class _MpsReader:
    def __init__(self, text: str) -> None:
        self.draft, self._sections, self._preamble = ModelDraft(), sections_of(text), text[:_PREAMBLE]
        self._row_of: dict[str, int] = {}
        self._last_column, self._is_integer = "", False
        self._open_set: NamedSet | None = None
        self._read_sense()
        kinds = self._read_rows()
        for section in self._named("COLUMNS"):
            for words in section.words():
                self._read_columns(words)
        self._read_sides(kinds)
        self._read_bounds()
        for section in self._sections:
            take_extras(self.draft, section, self._row_of)
        if self._has_negated_costs(text):
            rows, _, values = self.draft.joined_entries()
            values[rows == OBJECTIVE], self.draft.offset = 0.0 - values[rows == OBJECTIVE], 0.0 - self.draft.offset
            self.draft.notes.append(
                "PuLP 4 negates the costs of a maximising model as it writes MPS; they were turned back"
            )

    def _named(self, *names: str) -> list[MpsSection]:
        return [section for name in names for section in self._sections if section.name == name]

    def _read_sense(self) -> None:
        senses = [section.argument + section.body for section in self._named("OBJSENSE", "OBJSENS")]
        senses = senses or re.findall(r"(?im)^\*SENSE:[ \t]*(\w+)", self._preamble)  # PuLP writes only this comment
        sense = senses[0].strip().upper() if senses else "MIN"
        if not re.fullmatch(r"(MAX|MIN)(IMI[SZ]E|IMUM)?", sense):
            raise InputError(f"the objective sense {sense[:40]!r} is neither MAX nor MIN")
        self.draft.maximize = sense.startswith("MAX")
        comments = " ".join(re.findall(r"(?m)^\*.*", self._preamble.lower()))
        if not self.draft.maximize and "maximi" in comments and "minimi" not in comments:
            self.draft.notes.append("a comment speaks of maximising, but the file minimises; --maximize turns it round")

    def _has_negated_costs(self, text: str) -> bool:
        """Whether PuLP 4 wrote this maximising model: under the same comment as PuLP 3, but with its costs negated.

        Only its exponents give it away, 1.000000000000e0 where PuLP 3 has 1.000000000000e+00.
        """
        is_only_comment = self.draft.maximize and not self._named("OBJSENSE", "OBJSENS")
        return bool(is_only_comment and re.search(r"\d\.\d{12}e(?:\d+|-\d)\b", text))

    def _read_rows(self) -> Array:
        """Returns the letter of each constraint."""
        kinds, free_row = list[str](), OBJECTIVE
        for section in self._named("ROWS", "LAZYCONS"):
            for line, (kind, name) in section.lines():
                if name in self._row_of:
                    raise error_at(line, f"a second row is named {name!r}")
                if kind == "N":
                    self._row_of[name], free_row = free_row, _UNUSED
                else:
                    self._row_of[name] = len(kinds)
                    self.draft.row_names.append(name)
                    kinds.append(kind)
        return np.array(kinds, dtype="U1")

    def _read_columns(self, words: Words) -> None:
        is_marker = words.words[words.starts + words.counts - 2] == "'MARKER'"
        names, column_of = words.at(0), self.draft.column_of
        is_new = np.zeros(len(names), bool)
        is_new[~is_marker] = (
            names[~is_marker] != np.append(np.array([self._last_column], object), names[~is_marker])[:-1]
        )
        columns = (len(column_of) - 1 + is_new.cumsum()).astype(np.int32)
        for place in np.flatnonzero(is_new | is_marker).tolist():
            if is_marker[place]:
                start = words.starts[place]
                self._take_marker(int(words.lines[place]), words.words[start : start + words.counts[place]].tolist())
            else:
                self._add_column(names[place], words.lines[place])
        rows, values, owners = self._pairs(words.where(~is_marker), 1)
        counts = (rows != _UNUSED) & (values != 0)  # SCIP writes a 0 beside the true entry for each quadratic term
        rows, values, owners = rows[counts], values[counts], owners[counts]
        columns, lines = columns[~is_marker][owners], words.lines[~is_marker][owners]
        self._refuse_repeats(rows, columns, lines)
        self.draft.entries.append((rows, columns, values))

    def _add_column(self, name: str, line: int) -> None:
        draft, self._last_column = self.draft, name
        if name in draft.column_of:
            raise error_at(line, f"the lines of {name!r} do not stand together, as if two variables had that name")
        if self._is_integer:
            draft.integers.add(len(draft.column_of))
        if self._open_set:
            self._open_set.members.append((name, len(self._open_set.members)))
        draft.column_of[name] = len(draft.column_of)

    def _take_marker(self, line: int, words: list[str]) -> None:
        if words[-1].startswith("'INT"):
            self._is_integer = words[-1] == "'INTORG'"
        elif words[-1] == "'SOSORG'":
            self._open_set = NamedSet(line, words[-3], int(words[0][1]) if len(words) > 3 else 1, [])
            self.draft.sets.append(self._open_set)
        else:
            self._open_set = None

    def _pairs(self, words: Words, skipped: int | Array) -> tuple[Array, Array, Array]:
        """The rows and values that follow so many words of each line, and the line that each stands on, from 0."""
        owners = np.repeat(np.arange(len(words.starts)), ((words.counts - skipped) // 2).astype(np.int64))
        places = (words.starts + skipped)[owners] + 2 * (np.diff(owners, prepend=-1) == 0)
        rows = np.fromiter(map(self._row_of.get, words.words[places], repeat(_UNKNOWN)), np.int32, len(places))
        for pair in np.flatnonzero(rows == _UNKNOWN)[:1]:
            raise error_at(words.lines[owners[pair]], f"the row {words.words[places[pair]]!r} is not in ROWS")
        return rows, words.words[places + 1].astype(float), owners

    def _refuse_repeats(self, rows: Array, columns: Array, lines: Array) -> None:
        """Some programs add up two values for one place, and others take the first or the last."""
        # A column may go on from the earlier batches.
        earlier = [np.empty(0, np.int32)]
        for old_rows, old_columns, _ in reversed(self.draft.entries if len(columns) else []):
            earlier.append(old_rows[old_columns == columns[0]])
            if len(earlier[-1]) < len(old_rows):
                break
        before = np.concatenate(earlier)
        owners = np.append(np.repeat(columns[:1], len(before)), columns).astype(np.int64)
        places = owners * (len(self._row_of) - _UNKNOWN) + np.append(before, rows)
        for entry in (_repeats(places) - len(before)).tolist():
            row = next(name for name, row in self._row_of.items() if row == rows[entry])
            raise error_at(lines[entry], f"{list(self.draft.column_of)[columns[entry]]!r} is in row {row!r} twice")

    def _read_sides(self, kinds: Array) -> None:
        sides, ranges = np.nan_to_num(self._vector("RHS"), posinf=np.inf, neginf=-np.inf), self._vector("RANGES")[:-1]
        sides, self.draft.offset = sides[:-1], 0.0 - float(sides[OBJECTIVE])
        widths = np.where(np.isnan(ranges), np.where(kinds == "E", 0.0, np.inf), np.abs(ranges))
        goes_down = (kinds == "L") | ((kinds == "E") & (ranges < 0))
        with np.errstate(invalid="ignore"):  # an infinite side and an infinite width make a free row
            self.draft.row_lower = np.where(goes_down, np.fmax(sides - widths, -np.inf), sides).tolist()
            self.draft.row_upper = np.where(goes_down, sides, np.fmin(sides + widths, np.inf)).tolist()

    def _vector(self, name: str) -> Array:
        """The first set's value for each constraint and last for the objective, or NaN."""
        vector, sets = np.full(len(self.draft.row_names) + 1, np.nan), _Sets(self.draft, name)
        for words in (words for section in self._named(name) for words in section.words()):
            labels = np.where(words.counts % 2, words.at(0), "")
            words = words.where(np.fromiter(map(sets.is_first, labels), bool, len(labels)))
            rows, values, owners = self._pairs(words, words.counts % 2)
            rows, values, lines = (each[rows != _UNUSED] for each in (rows, values, words.lines[owners]))
            before, vector[rows] = vector[rows], values
            for pair in np.flatnonzero((vector[rows] != values) | (~np.isnan(before) & (before != values)))[:1]:
                row = next(label for label, row in self._row_of.items() if row == rows[pair])
                raise error_at(lines[pair], f"the row {row!r} has two values in {name}")
        return vector

    def _read_bounds(self) -> None:
        """They apply in order."""
        draft, strays = self.draft, dict[str, int]()
        marked = set(draft.integers)
        for line, kind, name, value in self._bounds():
            if name not in draft.column_of:
                strays[name], draft.column_of[name] = line, len(draft.column_of)
            column, (lower, upper, is_integer, is_semi) = draft.column_of[name], _BOUNDS[kind]
            if lower is not None:
                draft.lower[column] = value if math.isnan(lower) else lower
            if upper is not None:
                draft.upper[column] = value if math.isnan(upper) else upper
            if is_integer:
                draft.integers.add(column)
            if is_semi:
                draft.semis.add(column)
        self._refuse_misspelt(strays)
        draft.upper |= dict.fromkeys(marked - draft.lower.keys() - draft.upper.keys(), 1.0)
        draft.lower = {column: -math.inf for column, upper in draft.upper.items() if upper < 0} | draft.lower

    def _bounds(self) -> Iterator[tuple[int, str, str, float]]:
        """The line, type, variable and value of each bound in the first set."""
        sets, column_of = _Sets(self.draft, "BOUNDS"), self.draft.column_of
        for section in self._named("BOUNDS"):
            for line, (kind, *words) in section.lines():
                value = math.nan
                # Two words after a type that needs no value are a set and a variable, if they can be.
                if kind not in _WITHOUT_VALUE or len(words) == 3:
                    value = float(words.pop())
                elif words[-1] not in column_of and len(words) == 2 and _VALUE.fullmatch(words[-1]):
                    words = words[:1] if words[0] in column_of else words
                if sets.is_first(words[0] if len(words) > 1 else ""):
                    yield line, kind, words[-1], value

    def _refuse_misspelt(self, strays: dict[str, int]) -> None:
        """OR-Tools lists an unused variable in BOUNDS alone. Its count of the variables tells that from a slip."""
        stated = re.search(
            r"(?ms)^\* Generated by MPModelProtoExporter$.*?^\* +Variables +: *(\d{1,10})$", self._preamble
        )
        if strays and not (stated and int(stated[1]) == len(self.draft.column_of)):
            known = [name for name in list(self.draft.column_of)[:_PREAMBLE] if name not in strays]
            name = next((name for name in list(strays)[:20] if get_close_matches(name, known)), next(iter(strays)))
            raise error_at(strays[name], f"BOUNDS names {name!r}, which is not in COLUMNS")


class _Sets:
    """A section may hold several sets, of which the first is the model's. A line with none goes with the one above."""

    def __init__(self, draft: ModelDraft, section: str) -> None:
        self._draft, self._section = draft, section
        self._first = self._latest = ""
        self._has_others = False

    def is_first(self, name: str) -> bool:
        self._latest = name or self._latest
        self._first = self._first or self._latest
        if self._latest != self._first and not self._has_others:
            self._has_others = True
            self._draft.notes.append(f"{self._section} has several sets; {self._first!r} was read, and not {name!r}")
        return self._latest == self._first


def _repeats(numbers: Array) -> Array:
    """The positions of the numbers that have come before."""
    order = np.argsort(numbers, kind="stable")
    return np.sort(order[1:][np.diff(numbers[order]) == 0])
