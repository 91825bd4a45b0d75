"""Reads the sections of an MPS file that HiGHS would not: SOS sets, indicators and products."""

import math
from collections.abc import Iterator

from matheur.core.errors import InputError
from matheur.files.extras import Extras, Guard, NamedSet, Product

SECTIONS = ("SOS", "SETS", "INDICATORS", "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX")
Lines = Iterator[tuple[int, list[str]]]


def take_section(extras: Extras, section: str, row: str | None, body: str, first_line: int) -> None:
    """`row` is the one that the header names, if that is not the objective. `body` begins on the header's line."""
    numbered = enumerate(body.split("\n"), first_line)
    lines = ((number, line.split()) for number, line in numbered if line.strip() and not line.startswith("*"))
    if section == "INDICATORS":
        _take_guards(extras, lines)
    elif section in ("SOS", "SETS"):
        _take_sets(extras, lines)
    else:
        extras.products.setdefault(row, []).extend(_products(section, lines))


def _number(line: int, words: list[str], section: str) -> float:
    """The last word."""
    try:
        if math.isfinite(value := float(words[-1])):
            return value
    except ValueError:
        pass
    raise _strange(line, words, section)


def _strange(line: int, words: list[str], section: str) -> InputError:
    return InputError(f"line {line}: {' '.join(words)[:80]!r} is not a line of the {section} section")


def _take_guards(extras: Extras, lines: Lines) -> None:
    for line, words in lines:
        if len(words) != 4 or words[0].upper() != "IF" or _number(line, words, "INDICATORS") not in (0, 1):
            raise _strange(line, words, "INDICATORS")
        extras.guards.setdefault(words[1], []).append(Guard(line, words[2], float(words[3]) == 1))


def _products(section: str, lines: Lines) -> Iterator[Product]:
    """QCMATRIX gives x'Qx, the others half of it. QMATRIX and QCMATRIX list both triangles, the others one."""
    for line, words in lines:
        if len(words) not in (3, 5):
            raise _strange(line, words, section)
        for end in range(3, len(words) + 1, 2):
            is_halved = section == "QMATRIX" or (section != "QCMATRIX" and words[0] == words[end - 2])
            yield Product(line, words[0], words[end - 2], _number(line, words[:end], section) / (1 + is_halved))


def _take_sets(extras: Extras, lines: Lines) -> None:
    """A member is `x`, `x 1`, `x:1` or `set x 1`. A header is `S2`, then perhaps `SOS`, a name and a priority."""
    sets = extras.sets
    for line, words in lines:
        is_like_a_member = bool(sets) and words[0] == sets[-1].name and len(words) == 3 and words[1].upper() != "SOS"
        if words[0] in ("S1", "S2") and not is_like_a_member:
            names = words[2:] if words[1:2] == ["SOS"] else words[1:]
            sets.append(NamedSet(line, names[0] if names else f"s{len(sets)}", int(words[0][1]), []))
            continue
        words = [*words[:-1], *words[-1].rsplit(":", 1)]
        if not sets or len(words) > 3:
            raise _strange(line, words, "SOS")
        members = sets[-1].members
        members.append((words[-2], _number(line, words, "SOS")) if len(words) > 1 else (words[0], len(members)))


def without_set_markers(extras: Extras, columns: str, first_line: int) -> str:
    """The body of COLUMNS, with the markers round its SOS sets taken out."""
    lines, members = columns.split("\n"), None
    for place, words in enumerate(map(str.split, lines)):
        if not words or lines[place].startswith("*"):
            continue
        if words[-1] == "'SOSORG'":
            is_typed, members = words[0] in ("S1", "S2") and len(words) > 3, list[tuple[str, float]]()
            extras.sets.append(
                NamedSet(first_line + place, words[is_typed], int(words[0][1]) if is_typed else 1, members)
            )
        elif words[-1] == "'SOSEND'":
            members = None
        else:
            if members is not None and "'MARKER'" not in words and (not members or members[-1][0] != words[0]):
                members.append((words[0], len(members)))
            continue
        lines[place] = "*"
    return "\n".join(lines)
