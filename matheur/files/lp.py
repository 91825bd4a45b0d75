"""Checks an LP file before HiGHS parses it: rewrites the rows that it would misread, and refuses what else it would."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from matheur.core.errors import InputError

BRACKETS = "\u27e6\u27e7"  # stand for [ and ] in names such as x[1], which HiGHS refuses
_COMMENT = re.compile(r"\\\*.*?\*\\|\\[^\n]*")
_KEYWORD = re.compile(
    r"(?:^|\n)[ \t]*(?:(?P<objective>m(?:ax|in)(?:imi[sz]e|imum)?)|(?P<rows>subject[ \t]+to|such[ \t]+that|s\.?t\.?)"
    r"|(?P<other>lazy[ \t]+constraints|user[ \t]+cuts|general[ \t]+constraints|pwlobj)|(?P<sos>sos[12]?)|(?P<end>end)"
    r"|bounds?|generals?|gen|integers?|binary|binaries|bin|semi-continuous|semis?)(?=\s|$)(?![ \t]*[:<>=])",
    re.IGNORECASE,
)
_NUMBER = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][+-]?+[0-9]++)?+"
_VARIABLE = r"[^\s0-9.,+\-*^<>=:\[\]][^\s+\-*^<>=:]*+"
_LABEL = r"\s*+(?:[^\s:]++[ \t]*+:)?+"
_SIGNS = r"(?:\s*+[+-])"
_TERM = rf"\s*+(?:{_NUMBER}\s*+)?+{_VARIABLE}"
_EITHER = rf"(?:{_TERM}|\s*+{_NUMBER})"
_OBJECTIVE = re.compile(rf"{_LABEL}(?:{_SIGNS}*+{_EITHER}(?:{_SIGNS}++{_EITHER})*+)?+\s*+")
_LEFT = rf"{_LABEL}(?:{_SIGNS}*+{_TERM}(?:{_SIGNS}++{_TERM})*+|\s*+0(?![\d.]))?+"
_RELATION = r"[<>]=?|=[<>]?"
_ROW_END = r"(?=[ \t]*(?:\n|$)|[ \t]+[^\s:]+[ \t]*:)"
_CONSTANT = rf"{_SIGNS}*+\s*+(?:{_NUMBER}|(?i:inf(?:inity)?))"
_ROW = re.compile(rf"{_LEFT}\s*+(?:{_RELATION}){_CONSTANT}{_ROW_END}")
_SUM = rf"{_SIGNS}*+{_EITHER}(?:{_SIGNS}++{_EITHER})*+"
_RANGE = re.compile(rf"({_LABEL})({_CONSTANT})\s*+({_RELATION})({_SUM})\s*+({_RELATION})({_CONSTANT}){_ROW_END}")
# Only its line's end tells where a right side with variables stops.
_FREE_ROW = re.compile(rf"({_LABEL})({_SUM})\s*+({_RELATION})\s*+([^\n]+?){_ROW_END}")
_SIGNED = re.compile(rf"({_SIGNS}*+)\s*+(?:({_NUMBER})?+\s*+({_VARIABLE})|({_NUMBER}))")
_NOT_LINEAR = [
    (re.compile(r"->"), "an indicator constraint"),
    (re.compile(r"(?<![^\s+:-])\[|\^[ \t]*2"), "a quadratic term"),
]


class _Rewritten(NamedTuple):
    text: str
    end: int  # of the row in the file
    upper: float | None = None  # of a row with two sides, whose text has only the lower
    moved: Sequence[str] = ()  # the variables that stood on its right side


def prepared(text: str) -> tuple[str, dict[int, float]]:
    """The text for HiGHS, and by position the upper side of each row that has two."""
    text = _COMMENT.sub("", text.replace("\u00a0", " ").replace("\u2212", "-")) + "\n"

    def error(position: int, message: str) -> InputError:
        position += len(text[position : position + 1000]) - len(text[position : position + 1000].lstrip())
        line = text[text.rfind("\n", 0, position) + 1 : text.find("\n", position)].strip()
        return InputError(f"line {text.count(chr(10), 0, position) + 1}: {message}: {line[:80]!r}")

    keywords = list(_KEYWORD.finditer(text))
    if not keywords or keywords[0].lastgroup != "objective" or text[: keywords[0].start()].strip():
        raise error(0, "an LP file must begin with Minimize or Maximize")
    for pattern, what in _NOT_LINEAR:
        if found := pattern.search(text):
            raise error(found.start(), f"only linear models can be solved, and this is {what}")
    if not any(keyword.lastgroup == "end" for keyword in keywords):
        raise error(len(text.rstrip()) - 1, "the file ends without End; it may be cut short")
    pieces, copied, uppers, row = [], 0, dict[int, float](), 0
    for keyword, end in zip(keywords, [*(other.start() for other in keywords[1:]), len(text)], strict=True):
        position, body = keyword.end(), text[keyword.end() : end].rstrip()
        if keyword.lastgroup == "sos" and body:
            raise error(keyword.start(), "only linear models can be solved, and these are SOS constraints")
        if keyword.lastgroup == "other" or (keyword.lastgroup == "objective" and keyword is not keywords[0]):
            raise error(keyword.start(), "this section is not supported")
        if keyword.lastgroup == "end" and body:
            raise error(position, "this stands after End")
        if keyword.lastgroup == "objective":
            match = _OBJECTIVE.match(text, position, end)
            if match and match.end() < end:
                raise error(match.end(), "the objective must be a sum of terms such as 2.5 x")
        known = set[str]()
        while keyword.lastgroup == "rows" and position < keyword.end() + len(body):
            if match := _ROW.match(text, position, end):
                position = match.end()
            elif rewritten := _as_range(text, position, end) or _as_free_row(text, position, end):
                known = known or _names_off_right_sides(text, keyword.end(), end)
                for name in (name for name in rewritten.moved if name not in known):  # as in "10kg" or "5;"
                    raise error(position, f"{name!r} is no number, and stands only on right sides, so is no variable")
                line_ends = text.count("\n", position, rewritten.end) - rewritten.text.count("\n")
                pieces += [text[copied:position], rewritten.text, "\n" * line_ends]
                uppers |= {} if rewritten.upper is None else {row: rewritten.upper}
                position = copied = rewritten.end
            else:
                forms = "2.5 x + 1 >= y, with its right side on one line, or 2 <= x + y <= 7"
                raise error(position, f"a row must have a form such as {forms}")
            row += 1
    return "".join([*pieces, text[copied:]]).replace("[", BRACKETS[0]).replace("]", BRACKETS[1]), uppers


def _names_off_right_sides(text: str, rows_start: int, rows_end: int) -> set[str]:
    left_sides = re.sub(r"[<>=][^<>=\n]*+(?=\n|$)", "", text[rows_start:rows_end])
    return {term[2] for term in _SIGNED.findall(f"{text[:rows_start]} {left_sides} {text[rows_end:]}")}


def _sum(*sides: tuple[float, str]) -> tuple[str, float]:
    """The terms with variables, and the constant, of these sides times their signs."""
    terms, constant = dict[str, float](), 0.0
    for side_sign, side in sides:
        for signs, factor, name, number in _SIGNED.findall(side):
            value = side_sign * (-1) ** signs.count("-") * float(factor or number or 1)
            if name.lower() in ("inf", "infinity"):
                constant += value * math.inf
            elif name:
                terms[name] = terms.get(name, 0.0) + value
            else:
                constant += value
    return "".join(f" {value:+.17g} {name}" for name, value in terms.items()) or " 0", constant


def _as_range(text: str, position: int, end: int) -> _Rewritten | None:
    match = _RANGE.match(text, position, end)
    if not match or not any(sign in match[3] and sign in match[5] for sign in "<>"):
        return None
    terms, constant = _sum((1, match[4]))
    sides = [_sum((1, side))[1] - constant for side in (match[2], match[6])]
    lower, upper = sides if "<" in match[3] else reversed(sides)
    return _Rewritten(f"{match[1]}{terms} >= {lower!r}", match.end(), upper) if math.isfinite(constant) else None


def _as_free_row(text: str, position: int, end: int) -> _Rewritten | None:
    """A row with a constant on the left or a variable on the right."""
    match = _FREE_ROW.match(text, position, end)
    if not match or not re.fullmatch(_SUM, match[4]):
        return None
    may_go_on = re.compile(_SIGNS).match(text, match.end(), end)
    terms, constant = _sum((1, match[2]), (-1, match[4]))
    if math.isnan(constant) or (may_go_on and not re.fullmatch(_CONSTANT, match[4])):
        return None
    moved = [name for _, _, name, _ in _SIGNED.findall(match[4]) if name.lower() not in ("", "inf", "infinity")]
    return _Rewritten(f"{match[1]}{terms} {match[3]} {0.0 - constant!r}", match.end(), moved=moved)
