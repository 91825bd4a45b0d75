"""Checks an MPS file before HiGHS parses it: refuses what HiGHS would misread, and tidies what it would refuse."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from matheur.core.errors import InputError
from matheur.files.extras import Extras
from matheur.files.mps_extras import SECTIONS, take_section, without_set_markers

SPACE = "\u2423"  # stands for a space inside a fixed-format name while HiGHS reads
SHIELD = "\u2400"  # goes before a name that HiGHS would take for the start of a section
_KEYWORDS = "(?i:NAME|OBJSENSE|QCMATRIX|QSECTION|CSECTION)"
_KEYWORD_NAME = re.compile(rf"\n[ \t]++{_KEYWORDS}[ \t]")
_REFUSED = {
    "CSECTION": "gives conic constraints, which cannot be solved",
    "GENCONS": "gives general constraints, which cannot be solved",
    "PWLOBJ": "is not supported; write the piecewise-linear objective with an SOS2 set",
    **dict.fromkeys(["USERCUTS", "OBJNAME"], "is not supported; put its rows in ROWS"),
}
_HEADER = re.compile(
    r"\n(?:(NAME|OBJSENSE|OBJSENS|OBJNAME|QCMATRIX|QSECTION|CSECTION)(?:[ \t]+([^\n]*))?"
    r"|(ROWS|COLUMNS|RHS|RANGES|BOUNDS|ENDATA|QUADOBJ|QMATRIX|SOS|SETS|INDICATORS|GENCONS|PWLOBJ|LAZYCONS|USERCUTS)"
    r"[ \t]*(?:[$*][^\n]*)?)(?=\n)",
    re.IGNORECASE,
)
_NUMBER = r"[+-]?+(?:(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][+-]?+[0-9]++)?+|(?i:inf(?:inity)?))"
_NAME, _GAP = r"\S++", r"[ \t]++"
_PAIRS = rf"{_NAME}{_GAP}{_NUMBER}(?:{_GAP}{_NAME}{_GAP}{_NUMBER})?"
_SHAPES = {
    "ROWS": rf"[NLGE]{_GAP}{_NAME}",
    "COLUMNS": rf"{_NAME}{_GAP}(?:{_PAIRS}|'MARKER'{_GAP}'INT(?:ORG|END)')",
    "RHS": rf"(?:{_NAME}{_GAP})?{_PAIRS}",
    "RANGES": rf"{_NAME}{_GAP}{_PAIRS}",
    "BOUNDS": rf"(?:UP|LO|FX|LI|UI|SC|SI)(?:{_GAP}{_NAME}){{1,2}}{_GAP}{_NUMBER}"
    rf"|(?:FR|MI|PL|BV)(?:{_GAP}{_NAME}){{1,2}}(?:{_GAP}{_NUMBER})?",
}
_LINE = {section: re.compile(shape) for section, shape in _SHAPES.items()}
_LINES = {
    name: re.compile(rf"(?:\n(?:\*[^\n]*+|[ \t]*+(?:{shape})?[ \t]*+)(?=\n))*+") for name, shape in _SHAPES.items()
}
_FIELDS = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)]


class Section(NamedTuple):
    name: str
    argument: str
    start: int  # of the line end after its header
    end: int


def prepared(text: str) -> tuple[str, bool, Extras]:
    """The file as plain free-format MPS, whether it maximises, and what is not linear."""
    text = "\n" + text.replace("\u00a0", " ").replace("\u2212", "-") + "\n"
    text, extras = _without_markers_of_sets(text)
    sections = list(_sections(text))
    _take_extras(text, sections, extras)
    senses = [s.argument + text[s.start : s.end] for s in sections if s.name.startswith("OBJSENS")]
    # PuLP writes the sense in a comment only.
    senses = senses or re.findall(r"\n\*SENSE:[ \t]*(\w+)", text[: sections[0].start], re.IGNORECASE)
    sense = re.sub(r"\n\*[^\n]*", "", senses[0]).strip().upper() if senses else "MIN"
    if not re.fullmatch(r"(MAX|MIN)(IMI[SZ]E|IMUM)?", sense):
        raise InputError(f"the objective sense {sense[:40]!r} is neither MAX nor MIN")
    lazy = [section._replace(name="ROWS") for section in sections if section.name == "LAZYCONS"]
    data = sorted([*(each for each in sections if each.name in _SHAPES), *lazy], key=lambda each: each.name != "ROWS")
    if all(_is_plain(text, section) for section in data):
        bodies = [text[section.start : section.end] for section in data]
    else:
        try:
            bodies = [_tidied(text, section, fixed=False) for section in data]
        except InputError as as_free:
            try:
                bodies = [_tidied(text, section, fixed=True) for section in data]
            except InputError as as_fixed:
                raise max(as_free, as_fixed, key=lambda error: int(re.findall(r"\d+", str(error))[0])) from None
    parts = [body if each in lazy else f"\n{each.name}{body}" for each, body in zip(data, bodies, strict=True)]
    plain = "".join(["NAME model", *parts, "\nENDATA\n"])
    if _KEYWORD_NAME.search(plain):
        plain = re.sub(rf"(?<=[ \t])(?={_KEYWORDS}\s)", SHIELD, plain)
    return plain, sense.startswith("MAX"), extras


def _without_markers_of_sets(text: str) -> tuple[str, Extras]:
    extras = Extras()
    for columns in [each for each in _sections(text) if each.name == "COLUMNS"][:1] if "'SOSORG'" in text else ():
        body = without_set_markers(extras, text[columns.start : columns.end], text.count("\n", 0, columns.start))
        text = text[: columns.start] + body + text[columns.end :]
    return text, extras


def _take_extras(text: str, sections: list[Section], extras: Extras) -> None:
    line, counted = 0, 0
    objective = re.search(r"\n[ \t]*N[ \t]+(\S+)", text, re.IGNORECASE)
    for section in (section for section in sections if section.name in SECTIONS):
        line, counted = line + text.count("\n", counted, section.start), section.start
        row = next((name for name in section.argument.split()[:1] if not objective or name != objective[1]), None)
        take_section(extras, section.name, row, text[section.start : section.end], line)


def has_negated_costs(text: str) -> bool:
    """Whether PuLP 4 wrote this maximising model: under the same comment as PuLP 3, but with its costs negated.

    Only its exponents give it away, 1.000000000000e0 where PuLP 3 has 1.000000000000e+00.
    """
    is_only_comment = re.match(r"\s*\*SENSE:[ \t]*max", text, re.IGNORECASE) and "\nOBJSENS" not in text[:5000].upper()
    return bool(is_only_comment and re.search(r"\d\.\d{12}e(?:\d+|-\d)\b", text))


def _error(text: str, position: int, message: str) -> InputError:
    return InputError(f"line {text.count(chr(10), 0, position + 1)}: {message}")


def _sections(text: str) -> Iterator[Section]:
    headers = list(_HEADER.finditer(text))
    names = [(header[1] or header[3]).upper() for header in headers]
    if "ROWS" not in names or "COLUMNS" not in names:
        raise InputError("this is not an MPS file: it has no ROWS or no COLUMNS section")
    for header, name in zip(headers, names, strict=True):
        if name in _REFUSED:
            raise _error(text, header.start(), f"the section {name} {_REFUSED[name]}")
    if "ENDATA" not in names:
        raise _error(text, len(text) - 2, "the file ends without ENDATA; it may be cut short")
    for place in range(names.index("ENDATA")):
        yield Section(names[place], headers[place][2] or "", headers[place].end(), headers[place + 1].start())


def _is_plain(text: str, section: Section) -> bool:
    start = section.start
    while start < section.end:  # in pieces, since a match holds the GIL
        end = text.index("\n", min(start + (1 << 20), section.end))
        match = _LINES[section.name].match(text, start, end + 1)
        if not match or match.end() < end:
            return False
        start = end
    return True


def _tidied(text: str, section: Section, *, fixed: bool) -> str:
    lines, owner, position = [""], "set", section.start
    for line in text[section.start + 1 : section.end].split("\n"):
        here, position = position, position + len(line) + 1
        if line.startswith("*") or not line.strip():
            continue
        words = _fixed_words(line) if fixed else line.split()
        if words and section.name in ("ROWS", "BOUNDS"):
            words[0] = words[0].upper()
        for reading in _readings(words, section.name, owner):
            if _LINE[section.name].fullmatch(" ".join(reading)):
                lines.append(" " + " ".join(reading))
                owner = owner if reading[1] == "'MARKER'" else reading[0]
                break
        else:
            hint = " (use a point for decimals)" if re.search(r"\d,\d", line) else ""
            raise _error(text, here, f"{line.strip()[:80]!r} is not a line of the {section.name} section{hint}")
    return "\n".join(lines)


def _readings(words: list[str], section: str, owner: str) -> Iterator[list[str]]:
    """The line as it stands and without a trailing comment; then each with the name of the line above."""
    words = [re.sub(r"^([+-]?[\d.]+)[dD]([+-]\d+)$", r"\1e\2", word) for word in words]
    cuts = [words, *(words[:place] for place, word in enumerate(words[:8]) if place > 1 and word[0] in "$*")]
    if section in ("COLUMNS", "RHS", "RANGES"):
        return iter([cut if len(cut) % 2 else [owner, *cut] for cut in cuts])
    return iter(cuts)


def _fixed_words(line: str) -> list[str]:
    between = [line[:1], *(line[end:start] for (_, end), (start, _) in pairwise(_FIELDS))]
    if "".join(between).strip():
        return line.split()
    return [field.replace(" ", SPACE) for start, end in _FIELDS if (field := line[start:end].strip())]
