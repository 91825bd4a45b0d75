"""Checks an LP file before HiGHS parses it: rewrites the rows that it would misread, and refuses what else it would."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from matheur.core.errors import InputError
from matheur.files.extras import Extras
from matheur.files.lp_extras import Extraction
from matheur.files.lp_syntax import NUMBER, SIGNS, VARIABLE

BRACKETS = "\u27e6\u27e7"  # stand for [ and ] in names such as x[1], which HiGHS refuses
_COMMENT = re.compile(r"\\\*.*?\*\\|\\[^\n]*")
_KEYWORD = re.compile(
    r"(?:^|\n)[ \t]*(?:(?P<objective>m(?:ax|in)(?:imi[sz]e|imum)?)|(?P<rows>subject[ \t]+to|such[ \t]+that|s\.?t\.?)"
    r"|(?P<lazy>lazy[ \t]+constraints(?:[ \t]+[123](?=[ \t]*\n))?)"
    r"|(?P<other>user[ \t]+cuts|general[ \t]+constraints|pwlobj)|(?P<sos>sos[12]?)|(?P<end>end)"
    r"|bounds?|generals?|gen|integers?|binary|binaries|bin|semi-continuous|semis?)(?=\s|$)(?![ \t]*[:<>=])",
    re.IGNORECASE,
)
_LABEL = r"\s*+(?:[^\s:]++[ \t]*+:)?+"
_TERM = rf"\s*+(?:{NUMBER}\s*+)?+{VARIABLE}"
_EITHER = rf"(?:{_TERM}|\s*+{NUMBER})"
_OBJECTIVE = re.compile(rf"{_LABEL}(?:{SIGNS}*+{_EITHER}(?:{SIGNS}++{_EITHER})*+)?+\s*+")
_LEFT = rf"{_LABEL}(?:{SIGNS}*+{_TERM}(?:{SIGNS}++{_TERM})*+|\s*+0(?![\d.]))?+"
_RELATION = r"[<>]=?|=[<>]?"
_ROW_END = r"(?=[ \t]*(?:\n|$)|[ \t]+[^\s:]+[ \t]*:)"
_CONSTANT = rf"{SIGNS}*+\s*+(?:{NUMBER}|(?i:inf(?:inity)?))"
_ROW = re.compile(rf"{_LEFT}\s*+(?:{_RELATION}){_CONSTANT}{_ROW_END}")
_SUM = rf"{SIGNS}*+{_EITHER}(?:{SIGNS}++{_EITHER})*+"
_RANGE = re.compile(rf"({_LABEL})({_CONSTANT})\s*+({_RELATION})({_SUM})\s*+({_RELATION})({_CONSTANT}){_ROW_END}")
# Only its line's end tells where a right side with variables stops.
_FREE_ROW = re.compile(rf"({_LABEL})({_SUM})\s*+({_RELATION})\s*+([^\n]+?){_ROW_END}")
_SIGNED = re.compile(rf"({SIGNS}*+)\s*+(?:({NUMBER})?+\s*+({VARIABLE})|({NUMBER}))")


class _Rewritten(NamedTuple):
    text: str
    end: int  # of the row in the file
    upper: float | None = None  # of a row with two sides, whose text has only the lower
    moved: Sequence[str] = ()  # the variables that stood on its right side


def prepared(text: str) -> tuple[str, dict[int, float], Extras]:
    """The text for HiGHS, by position the upper side of each row that has two, and what is not linear."""
    text = _COMMENT.sub("", text.replace("\u00a0", " ").replace("\u2212", "-")) + "\n"
    as_given, (text, extras) = text, _linear_part(text)

    def error(position: int, message: str) -> InputError:
        position += len(text[position : position + 1000]) - len(text[position : position + 1000].lstrip())
        above = text.count("\n", 0, position)
        line = as_given.split("\n", above + 1)[above].strip()
        return InputError(f"line {above + 1}: {message}: {line[:80]!r}")

    keywords = list(_KEYWORD.finditer(text))
    if not keywords or keywords[0].lastgroup != "objective" or text[: keywords[0].start()].strip():
        raise error(0, "an LP file must begin with Minimize or Maximize")
    if not any(keyword.lastgroup == "end" for keyword in keywords):
        raise error(len(text.rstrip()) - 1, "the file ends without End; it may be cut short")
    pieces, copied, uppers, row = [], 0, dict[int, float](), 0
    for keyword, end in zip(keywords, [*(other.start() for other in keywords[1:]), len(text)], strict=True):
        position, body = keyword.end(), text[keyword.end() : end].rstrip()
        if keyword.lastgroup == "lazy":
            raise error(keyword.start(), "lazy constraints must stand right after the other rows")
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
                # A slip such as "10kg" or "5;" would pass for a term.
                known = known or _names_off_right_sides(text, keyword.end(), end)
                for name in (name for name in rewritten.moved if name not in known and name not in extras.products):
                    raise error(position, f"{name!r} is no number, and stands only on right sides, so is no variable")
                line_ends = text.count("\n", position, rewritten.end) - rewritten.text.count("\n")
                pieces += [text[copied:position], rewritten.text, "\n" * line_ends]
                uppers |= {} if rewritten.upper is None else {row: rewritten.upper}
                position = copied = rewritten.end
            else:
                forms = "2.5 x + 1 >= y, with its right side on one line, or with no indicator 2 <= x + y <= 7"
                raise error(position, f"a row must have a form such as {forms}")
            row += 1
    return "".join([*pieces, text[copied:]]).replace("[", BRACKETS[0]).replace("]", BRACKETS[1]), uppers, extras


def _linear_part(text: str) -> tuple[str, Extras]:
    """Lazy constraints become ordinary rows. Every line stays where it was."""
    keywords, extraction, before = list(_KEYWORD.finditer(text)), Extraction(text), None
    pieces = [text[: keywords[0].start()] if keywords else text]
    for keyword, following in zip(keywords, [*keywords[1:], None], strict=False):
        kind, span = keyword.lastgroup, (keyword.end(), following.start() if following else len(text))
        if kind == "sos":
            extraction.take_sets(*span)
            pieces.append("\n" * text.count("\n", keyword.start(), span[1]))
            continue
        header = keyword[0]
        if kind == "lazy" and before in ("rows", "objective"):
            kind, header = "rows", "\n" if before == "rows" else "\nSubject To"
        pieces += [header, extraction.with_placeholders(*span) if kind in ("rows", "objective") else text[slice(*span)]]
        before = kind
    return "".join(pieces), extraction.extras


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
    may_go_on = re.compile(SIGNS).match(text, match.end(), end)
    terms, constant = _sum((1, match[2]), (-1, match[4]))
    if math.isnan(constant) or (may_go_on and not re.fullmatch(_CONSTANT, match[4])):
        return None
    moved = [name for _, _, name, _ in _SIGNED.findall(match[4]) if name.lower() not in ("", "inf", "infinity")]
    return _Rewritten(f"{match[1]}{terms} {match[3]} {0.0 - constant!r}", match.end(), moved=moved)
