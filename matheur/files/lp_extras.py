"""Takes out of an LP file what HiGHS would not read: products, indicators and SOS sets."""

import re
from bisect import bisect
from collections.abc import Iterator

from matheur.core.errors import InputError
from matheur.files.extras import Extras, Guard, NamedSet, Product
from matheur.files.lp_syntax import NUMBER, SIGNS, VARIABLE

_PLACEHOLDER = "\u27ea{}\u27eb"
_GROUP = re.compile(rf"(?<![^\s+:-])\[((?:[^\[\]]|\[[^\[\]\s]*+\])*+)\](?:\s*+/\s*+({NUMBER}))?")
_PRODUCT = re.compile(rf"({SIGNS}*+)\s*+(?:({NUMBER})[\s*]*+)?+({VARIABLE})\s*+(?:\*\s*+({VARIABLE})|\^\s*+2(?![\d.]))")
_GUARD = re.compile(rf"(?<![^\s:])({VARIABLE})\s*+==?\s*+([01])(?:\.0*)?\s*+->")
_LEFT_OVER = re.compile(r"->|<-(?=\s)|(?<![^\s+:-])\[|\^")
_SET_HEADER = re.compile(r"\s*+(?:([^\s:]++)\s*+:)??\s*+[sS]([12])\s*+::")
_MEMBER = re.compile(rf"\s*+([^\s:]++)\s*+:\s*+([+-]?{NUMBER})(?=\s)")


class Extraction:
    """What it returns has all its lines where they were."""

    def __init__(self, text: str) -> None:
        self.extras, self._text = Extras(uses_placeholders=True), text
        self._line_ends: list[int] = []

    def _line(self, position: int) -> int:
        self._line_ends = self._line_ends or [match.start() for match in re.finditer("\n", self._text)]
        return bisect(self._line_ends, position - 1) + 1

    def _error(self, position: int, message: str) -> InputError:
        rest = self._text[position : position + 1000]
        line = self._line(position + len(rest) - len(rest.lstrip()))
        return InputError(f"line {line}: {message}: {rest.lstrip().partition(chr(10))[0][:80]!r}")

    def _placeholder(self) -> str:
        return _PLACEHOLDER.format(len(self.extras.products) + len(self.extras.guards))

    def with_placeholders(self, start: int, end: int) -> str:
        """This part of the text, which is an objective or rows."""
        if not _LEFT_OVER.search(self._text, start, end):
            return self._text[start:end]
        found = sorted(
            (match for form in (_GROUP, _GUARD) for match in form.finditer(self._text, start, end)), key=re.Match.start
        )
        pieces = []
        for match in found:
            pieces += [self._plain(start, match.start()), self._taken(match), "\n" * match[0].count("\n")]
            start = match.end()
        return "".join([*pieces, self._plain(start, end)])

    def _plain(self, start: int, end: int) -> str:
        if stray := _LEFT_OVER.search(self._text, start, end):
            forms = (
                "products must stand in brackets, as in [ 2 b * x ], and an indicator before its row, as in b = 1 ->"
            )
            raise self._error(self._text.rfind("\n", 0, stray.start()) + 1, forms)
        return self._text[start:end]

    def _taken(self, match: re.Match[str]) -> str:
        name = self._placeholder()
        if match.re is _GUARD:
            self.extras.guards[name] = [Guard(self._line(match.start()), match[1], match[2] == "1")]
            return f" {name} +"
        if not (divisor := float(match[2] or 1)):
            raise self._error(match.start(), "this is divided by 0")
        self.extras.products[name] = list(self._products(*match.span(1), divisor))
        return f" {name} "

    def _products(self, position: int, end: int, divisor: float) -> Iterator[Product]:
        start, end = position, position + len(self._text[position:end].rstrip())
        while position < end:
            term = _PRODUCT.match(self._text, position, end)
            if not term or (position > start and not term[1]):
                raise self._error(position, "a quadratic term must have a form such as 2 b * x")
            coefficient = (-1) ** term[1].count("-") * float(term[2] or 1) / divisor
            yield Product(self._line(term.start(3)), term[3], term[4] or term[3], coefficient)
            position = term.end()

    def take_sets(self, position: int, end: int) -> None:
        """From the body of an SOS section."""
        sets, end = self.extras.sets, position + len(self._text[position:end].rstrip())
        while position < end:
            if match := _SET_HEADER.match(self._text, position):
                sets.append(NamedSet(self._line(match.start(2)), match[1] or f"s{len(sets)}", int(match[2]), []))
            elif sets and (match := _MEMBER.match(self._text, position)):
                sets[-1].members.append((match[1], float(match[2])))
            else:
                raise self._error(position, "an SOS set must have a form such as name: S2:: x:1 y:2")
            position = match.end()
