"""Reads the objective and the rows of an LP file."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import repeat

import numpy as np

from matheur.core.conditions import OBJECTIVE
from matheur.files.models.draft import NUMBER, Indicator, ModelDraft, Product
from matheur.files.models.lp_syntax import CONSTANT, RELATION, SIGNS, VARIABLE, Source, value_of

_BATCH = 1 << 17  # texts of terms that become arrays at a time
_LABEL = re.compile(r"\s*+(?:([^\s:]++)[ \t]*+:)?+")
_TERM = rf"\s*+(?:{NUMBER}\s*+)?+{VARIABLE}"
_TERMS = re.compile(rf"((?:[\s+-]*+{NUMBER})?+[\s+-]*+)({VARIABLE})")  # of a sum that is known to be plain
_PLAIN_SUM = re.compile(rf"(?:{SIGNS}*+{_TERM}(?![ \t]*:)(?:{SIGNS}++{_TERM}(?![ \t]*:))*+)?+")
_ROW_END = re.compile(r"(?=[ \t]*(?:\n|$)|[ \t]+[^\s:]+[ \t]*:)")
_PLAIN_ROW = re.compile(rf"{_LABEL.pattern}({_PLAIN_SUM.pattern})\s*+({RELATION})({CONSTANT}){_ROW_END.pattern}")
_GROUP = rf"\[(?P<group>(?:[^\[\]]|\[[^\[\]\s]*+\])*+)\](?:\s*+/\s*+(?P<divisor>{NUMBER}))?"
_PART = re.compile(
    rf"(?P<factor>(?P<signs>{SIGNS}*+)\s*+(?P<number>{NUMBER})?+)"
    rf"(?:\s*+(?P<name>{VARIABLE})(?![ \t]*:)|(?(number)|{_GROUP}))"
)
_PRODUCT = re.compile(rf"(({SIGNS}*+)\s*+(?:{NUMBER})?+)[\s*]*+({VARIABLE})\s*+(?:\*\s*+({VARIABLE})|\^\s*+2(?![\d.]))")
_GUARD = re.compile(rf"\s*+({VARIABLE})\s*+==?\s*+([01])(?:\.0*)?\s*+->")
_RELATION = re.compile(rf"\s*+({RELATION})\s*+")
_FAR_SIDE = re.compile(rf"\s*+({RELATION})({CONSTANT}){_ROW_END.pattern}")
_SIGN = re.compile(SIGNS)
_FORMS = "2.5 x + 1 >= y with its right side on one line, 2 <= x + y <= 7, [ 2 b * x ] <= 5 or b = 1 -> x <= 2"


@dataclass
class _Expression:
    end: int
    terms: list[tuple[float, str]] = field(default_factory=list)
    products: list[Product] = field(default_factory=list)
    constant: float = 0.0

    @property
    def has_variables(self) -> bool:
        return bool(self.terms or self.products)


class _ParsedNumbers(dict[str, float]):
    def __missing__(self, text: str) -> float:
        return self.setdefault(text, value_of(text))


class RowReader:
    """Nearly all rows are a plain sum, a relation and a number. Those are read in batches."""

    def __init__(self, source: Source, draft: ModelDraft) -> None:
        self._source, self._text, self._draft = source, source.text, draft
        self.on_right_sides: Counter[str] = Counter()
        self._values = _ParsedNumbers()
        self._terms: list[str] = []  # three texts for each: a gap, the coefficient and the name
        self._rows: list[int] = []
        self._counts: list[int] = []  # of each row's terms

    def read_objective(self, position: int, end: int) -> None:
        position = self._label(position, end)[1]
        plain = _PLAIN_SUM.match(self._text, position, end)
        plain_end = plain.end() if plain else position
        self._add_terms(OBJECTIVE, _TERMS.split(self._text[position:plain_end])[:-1])
        rest = self._sum(plain_end, end, OBJECTIVE, needs_sign=plain_end > position)
        if self._text[rest.end : end].strip():
            raise self._source.error(rest.end, "the objective must be a sum of terms such as 2.5 x or [ 2 b * x ]")
        self._add_sum(OBJECTIVE, rest, 1.0)
        self._draft.offset = rest.constant
        self._flush()

    def read_rows(self, position: int, end: int) -> None:
        text, match, last = self._text, _PLAIN_ROW.match, position + len(self._text[position:end].rstrip())
        while position < last:
            if row := match(text, position, end):
                self._add_terms(len(self._draft.row_names), _TERMS.split(row[2])[:-1])
                self._add_row(row[1], row[3], self._values[row[4]])
                position = row.end()
            else:
                position = self._read_any_row(position, end)
        self._flush()

    def _read_any_row(self, start: int, end: int) -> int:
        text, draft, row = self._text, self._draft, len(self._draft.row_names)
        label, position = self._label(start, end)
        if guard := _GUARD.match(text, position, end):
            draft.guards.append(Indicator(self._source.line(guard.start(1)), row, guard[1], guard[2] == "1"))
            position = guard.end()
        left = self._sum(position, end, row)
        if relation := _RELATION.match(text, left.end, end):
            if not left.has_variables and (range_end := self._read_range(label, left, relation, end)):
                return range_end
            # Only its line's end tells where a right side with variables stops.
            right = self._sum(relation.end(), min(end, text.find("\n", relation.end()) % len(text)), row)
            side = right.constant - left.constant
            may_go_on = right.has_variables and _SIGN.match(text, right.end, end)
            if (
                right.end > relation.end()
                and _ROW_END.match(text, right.end)
                and not may_go_on
                and not math.isnan(side)
            ):
                self.on_right_sides.update(name for _, name in right.terms)
                self._add_sum(row, left, 1.0)
                self._add_sum(row, right, -1.0)
                self._add_row(label, relation[1], side)
                return right.end
        raise self._source.error(start, f"a row must have a form such as {_FORMS}")

    def _read_range(self, label: str | None, near: _Expression, relation: re.Match[str], end: int) -> int | None:
        row = len(self._draft.row_names)
        middle = self._sum(relation.end(), end, row)
        far = _FAR_SIDE.match(self._text, middle.end, end)
        if not far or not any(sign in relation[1] and sign in far[1] for sign in "<>") or math.isinf(middle.constant):
            return None
        self._add_sum(row, middle, 1.0)
        self._add_row(label, far[1], value_of(far[2]) - middle.constant)
        (self._draft.row_lower if "<" in far[1] else self._draft.row_upper)[row] = near.constant - middle.constant
        return far.end()

    def _label(self, position: int, end: int) -> tuple[str | None, int]:
        match = _LABEL.match(self._text, position, end)
        return (match[1], match.end()) if match else (None, position)

    def _sum(self, position: int, end: int, row: int, needs_sign: bool = False) -> _Expression:
        """As far as it goes."""
        total = _Expression(position)
        while (part := _PART.match(self._text, total.end, end)) and (part["signs"] or not needs_sign):
            factor, name = value_of(part["factor"]), part["name"]
            if part["group"] is not None:
                total.products += self._products(part, row, factor)
            elif name is None:
                total.constant += factor
            elif name.lower() in ("inf", "infinity") and part["number"] is None and not self._is_known(name):
                total.constant += factor * math.inf
            else:
                total.terms.append((factor, name))
            total.end, needs_sign = part.end(), True
        return total

    def _is_known(self, name: str) -> bool:
        self._flush()
        return name in self._draft.column_of

    def _products(self, part: re.Match[str], row: int, factor: float) -> list[Product]:
        if not (divisor := float(part["divisor"] or 1)):
            raise self._source.error(part.start("divisor"), "this is divided by 0")
        position, end, products = (
            part.start("group"),
            part.start("group") + len(part["group"].rstrip()),
            list[Product](),
        )
        while position < end:
            term = _PRODUCT.match(self._text, position, end)
            if not term or (products and not term[2]):
                raise self._source.error(position, "a quadratic term must have a form such as 2 b * x")
            line, coefficient = self._source.line(term.start(3)), factor * value_of(term[1]) / divisor
            products.append(Product(line, row, term[3], term[4] or term[3], coefficient))
            position = term.end()
        return products

    def _add_sum(self, row: int, total: _Expression, sign: float) -> None:
        self._add_terms(row, [text for factor, name in total.terms for text in ("", repr(sign * factor), name)])
        self._draft.products += [each._replace(coefficient=sign * each.coefficient) for each in total.products]

    def _add_terms(self, row: int, terms: list[str]) -> None:
        """They are as `split` gives them, since a tuple for each would keep the garbage collector busy."""
        self._terms += terms
        self._rows.append(row)
        self._counts.append(len(terms) // 3)
        if len(self._terms) > _BATCH:
            self._flush()

    def _add_row(self, label: str | None, relation: str, side: float) -> None:
        draft = self._draft
        draft.row_names.append(label or f"r{len(draft.row_names)}")
        draft.row_lower.append(-math.inf if "<" in relation else side)
        draft.row_upper.append(math.inf if ">" in relation else side)

    def _flush(self) -> None:
        column_of, terms = self._draft.column_of, self._terms
        columns = np.fromiter(map(column_of.setdefault, terms[2::3], map(len, repeat(column_of))), np.int32)
        values = np.fromiter(map(self._values.__getitem__, terms[1::3]), float)
        self._draft.entries.append((np.repeat(np.array(self._rows, np.int32), self._counts), columns, values))
        self._terms, self._rows, self._counts = [], [], []
        self._values.clear()
