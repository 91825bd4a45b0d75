"""Cuts an MPS file into sections, and their lines into words, whether its format is free or fixed."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.errors import InputError
from matheur.files.models.draft import INFINITY, NUMBER, error_at

SPACE = "\u2423"  # stands for a space inside a fixed-format name, until the lines are cut into words
_PIECE = 1 << 20  # characters at a time, which keeps memory low and lets other threads run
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
VALUE = rf"[+-]?+(?:{NUMBER}|{INFINITY})"
_NAME, _GAP = r"\S++", r"[ \t]++"
_PAIRS = rf"{_NAME}{_GAP}{VALUE}(?:{_GAP}{_NAME}{_GAP}{VALUE})?"
_MARKER = rf"(?:S[12]{_GAP})?{_NAME}{_GAP}'MARKER'{_GAP}'(?:INT|SOS)(?:ORG|END)'"
_SHAPES = {
    **dict.fromkeys(["ROWS", "LAZYCONS"], rf"[NLGE]{_GAP}{_NAME}"),
    "COLUMNS": rf"{_NAME}{_GAP}{_PAIRS}|{_MARKER}",
    **dict.fromkeys(["RHS", "RANGES"], rf"(?:{_NAME}{_GAP})?{_PAIRS}"),
    "BOUNDS": rf"(?:UP|LO|FX|LI|UI|SC|SI)(?:{_GAP}{_NAME}){{1,2}}{_GAP}{VALUE}"
    rf"|(?:FR|MI|PL|BV)(?:{_GAP}{_NAME}){{1,2}}(?:{_GAP}{VALUE})?",
}
_LINE = {section: re.compile(shape) for section, shape in _SHAPES.items()}
_LINES = {name: re.compile(rf"(?:\n[ \t]*+(?:{shape})?[ \t]*+(?=\n|\Z))*+") for name, shape in _SHAPES.items()}
_COMMENT = re.compile(r"\n\*[^\n]*")
_FIELDS = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)]


class Words(NamedTuple):
    """Those of some lines, none of them empty."""

    words: Array
    starts: Array  # of each line, among the words
    counts: Array
    lines: Array  # their numbers in the file

    def at(self, place: int) -> Array:
        return self.words[self.starts + place]

    def where(self, mask: Array) -> "Words":
        return Words(self.words, self.starts[mask], self.counts[mask], self.lines[mask])


class MpsSection(NamedTuple):
    name: str
    argument: str
    line: int  # of its header
    body: str  # from the end of that line, with comment lines emptied

    def pieces(self) -> Iterator[tuple[int, str]]:
        """Each begins with the end of the line whose number it has."""
        start, line = 0, self.line
        while start < len(self.body):
            end = self.body.find("\n", start + _PIECE)
            yield line, (piece := self.body[start : len(self.body) if end < 0 else end])
            start, line = start + len(piece), line + piece.count("\n")

    def words(self) -> Iterator[Words]:
        for line, piece in self.pieces():
            counts = np.array(list(map(len, map(str.split, piece.split("\n")))))
            words = [word.replace(SPACE, " ") for word in piece.split()] if SPACE in piece else piece.split()
            whole = Words(
                np.array(words, dtype=object), counts.cumsum() - counts, counts, line + np.arange(len(counts))
            )
            yield whole.where(counts > 0)

    def lines(self) -> Iterator[tuple[int, list[str]]]:
        for first, piece in self.pieces():
            has_spaces = SPACE in piece
            for line, words in enumerate(map(str.split, piece.split("\n")), first):
                if words:
                    yield line, [word.replace(SPACE, " ") for word in words] if has_spaces else words


def sections_of(text: str) -> list[MpsSection]:
    """The lines of the usual sections are sure to have their plain free-format shapes."""
    sections = list(_as_written("\n" + text + "\n"))
    if all(_is_plain(section) for section in sections):
        return sections
    errors = []
    for is_fixed in (False, True):
        try:
            return [_tidied(section, is_fixed) for section in sections]
        except InputError as error:
            errors.append(error)
    raise max(errors, key=lambda error: int(re.findall(r"\d+", str(error))[0]))  # of the format that got further


def _as_written(text: str) -> Iterator[MpsSection]:
    headers = list(_HEADER.finditer(text))
    names = [(header[1] or header[3]).upper() for header in headers]
    if "ROWS" not in names or "COLUMNS" not in names:
        raise InputError("this is not an MPS file: it has no ROWS or no COLUMNS section")
    if "ENDATA" not in names:
        raise error_at(text.rstrip().count("\n"), "the file ends without ENDATA; it may be cut short")
    line, counted = 1, 0
    for name, header, following in zip(names[: names.index("ENDATA")], headers, headers[1:], strict=False):
        line, counted = line + text.count("\n", counted, header.start()), header.start()
        if name in _REFUSED:
            raise error_at(line, f"the section {name} {_REFUSED[name]}")
        section = MpsSection(name, header[2] or "", line, _COMMENT.sub("\n", text[header.end() : following.start()]))
        if name == "NAME" and counted > headers[names.index("ROWS")].start():  # it would swallow the lines below
            raise error_at(line, "NAME must come before ROWS; indent the lines of a variable that is called so")
        yield section


def _is_plain(section: MpsSection) -> bool:
    return section.name not in _LINES or all(_LINES[section.name].fullmatch(piece) for _, piece in section.pieces())


def _tidied(section: MpsSection, is_fixed: bool) -> MpsSection:
    if section.name not in _LINE:
        return section
    lines, owner = section.body.split("\n"), ""
    for place, line in enumerate(lines):
        if words := _fixed_words(line) if is_fixed else line.split():
            if section.name in ("ROWS", "LAZYCONS", "BOUNDS"):
                words[0] = words[0].upper()
            reading = next(filter(_LINE[section.name].fullmatch, _readings(words, section.name, owner)), None)
            if reading is None:
                hint = " (use a point for decimals)" if re.search(r"\d,\d", line) else ""
                cause = f"{line.strip()[:80]!r} is not a line of the {section.name} section{hint}"
                raise error_at(section.line + place, cause)
            lines[place], owner = reading, owner if "'MARKER'" in words else reading.split()[0]
    return section._replace(body="\n".join(lines))


def _readings(words: list[str], section: str, owner: str) -> Iterator[str]:
    """The line as it stands, and without a trailing comment. One that lacks its column has that of the line above."""
    words = [re.sub(r"^([+-]?[\d.]+)[dD]([+-]\d+)$", r"\1e\2", word) for word in words]
    for cut in (words, *(words[:place] for place, word in enumerate(words[:8]) if place > 1 and word[0] in "$*")):
        lacks_column = section == "COLUMNS" and len(cut) % 2 == 0 and "'MARKER'" not in cut and owner
        yield " ".join([owner, *cut] if lacks_column else cut)


def _fixed_words(line: str) -> list[str]:
    between = [line[:1], *(line[end:start] for (_, end), (start, _) in pairwise(_FIELDS))]
    if "".join(between).strip():
        return line.split()
    return [field.replace(" ", SPACE) for start, end in _FIELDS if (field := line[start:end].strip())]
