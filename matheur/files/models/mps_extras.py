"""Reads the sections of an MPS file that are not linear: SOS sets, indicators and products."""

import math
import re
from collections.abc import Mapping

from matheur.core.conditions import OBJECTIVE
from matheur.core.errors import InputError
from matheur.files.models.draft import Indicator, ModelDraft, NamedSet, Product, error_at
from matheur.files.models.mps_lines import VALUE, MpsSection


def take_extras(draft: ModelDraft, section: MpsSection, row_of: Mapping[str, int]) -> None:
    if section.name == "INDICATORS":
        _take_guards(draft, section, row_of)
    elif section.name in ("SOS", "SETS"):
        _take_sets(draft, section)
    elif section.name in ("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"):
        named = section.argument.split()
        _take_products(draft, section, _row(row_of, named[0], section.line, OBJECTIVE) if named else OBJECTIVE)


def _row(row_of: Mapping[str, int], name: str, line: int, least: int) -> int:
    if row_of.get(name, least - 1) < least:
        raise error_at(line, f"{name!r} is not a constraint of the model")
    return row_of[name]


def _number(line: int, words: list[str], section: MpsSection) -> float:
    """The last word."""
    if re.fullmatch(VALUE, words[-1]) and math.isfinite(value := float(words[-1])):
        return value
    raise _strange(line, words, section)


def _strange(line: int, words: list[str], section: MpsSection) -> InputError:
    return error_at(line, f"{' '.join(words)[:80]!r} is not a line of the {section.name} section")


def _take_guards(draft: ModelDraft, section: MpsSection, row_of: Mapping[str, int]) -> None:
    for line, words in section.lines():
        if len(words) != 4 or words[0].upper() != "IF" or _number(line, words, section) not in (0, 1):
            raise _strange(line, words, section)
        draft.guards.append(Indicator(line, _row(row_of, words[1], line, 0), words[2], float(words[3]) == 1))


def _take_products(draft: ModelDraft, section: MpsSection, row: int) -> None:
    """QCMATRIX gives x'Qx, the others half of it. QMATRIX and QCMATRIX list both triangles, the others one."""
    for line, words in section.lines():
        if len(words) not in (3, 5):
            raise _strange(line, words, section)
        for end in range(3, len(words) + 1, 2):
            is_halved = section.name == "QMATRIX" or (section.name != "QCMATRIX" and words[0] == words[end - 2])
            coefficient = _number(line, words[:end], section) / (1 + is_halved)
            draft.products.append(Product(line, row, words[0], words[end - 2], coefficient))


def _take_sets(draft: ModelDraft, section: MpsSection) -> None:
    """A member is `x`, `x 1`, `x:1` or `set x 1`. A header is `S2`, then perhaps `SOS`, a name and a priority."""
    indents = [len(text) - len(text.lstrip()) for text in section.body.split("\n") if text.strip()]
    latest: NamedSet | None = None
    # Where members are indented further than headers, that tells a member called S1 from a header.
    indent_tells = max(indents, default=0) > min(indents, default=0)
    for (line, words), indent in zip(section.lines(), indents, strict=True):
        member = [*words[:-1], *words[-1].rsplit(":", 1)] if words[-1] not in draft.column_of else words
        if words[0] in ("S1", "S2") and not (
            latest and _may_be_member(draft, latest, member) and (indent > indents[0] or not indent_tells)
        ):
            names = words[2:] if words[1:2] == ["SOS"] else words[1:]
            draft.sets.append(
                latest := NamedSet(line, names[0] if names else f"s{len(draft.sets)}", int(words[0][1]), [])
            )
        elif latest is None or len(member) > 3:
            raise _strange(line, words, section)
        elif len(member) == 1:
            latest.members.append((member[0], len(latest.members)))
        else:
            latest.members.append((member[-2], _number(line, member, section)))


def _may_be_member(draft: ModelDraft, of: NamedSet, words: list[str]) -> bool:
    if len(words) == 1:
        return words[0] in draft.column_of
    is_in_this_set = len(words) == 2 or (len(words) == 3 and words[0] == of.name)
    return is_in_this_set and words[-2] in draft.column_of and bool(re.fullmatch(VALUE, words[-1]))
