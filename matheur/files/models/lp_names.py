"""Refuses the names in an LP file that are slips. The format takes any new word for a variable."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from difflib import get_close_matches

from matheur.core.errors import listing
from matheur.files.models.draft import NUMBER
from matheur.files.models.lp_syntax import Source

_OPERATOR = re.compile(r"[()/×·÷–—;]")
_INDEXED = re.compile(r"[^()]++(?:\([^()/]*+\))++")  # x(1), as Pyomo writes it
_UNFINISHED = re.compile(rf"[(/×·÷–—].*|.*/\(?{NUMBER}\)?")
_MOST_COMPARED, _MOST_RIVALS, _LIKENESS = 50, 1000, 0.8  # for slips of a letter, which take long to look for


def refuse_arithmetic(source: Source, names: Collection[str]) -> None:
    """The format has no division and no parentheses, so x/2 and (x would be variables."""
    odd = [name for name in filter(_OPERATOR.search, names) if _is_arithmetic(name, names, source.is_generated)]
    if odd:
        advice = "write each term as a number and a name, as in 0.5 x + 2 y"
        raise source.error(source.place_of(odd[0]), f"{listing(odd)} would be read as a variable; {advice}")


def _is_arithmetic(name: str, names: Collection[str], is_generated: bool) -> bool:
    if is_generated or _INDEXED.fullmatch(name):
        return False
    parts = [part for part in _OPERATOR.split(name) if part and not re.fullmatch(NUMBER, part)]
    is_unbalanced = name.count("(") != name.count(")")
    return is_unbalanced or bool(_UNFINISHED.fullmatch(name)) or all(part in names for part in parts)


def refuse_misspelt(
    source: Source, unused: Mapping[str, int], used: Collection[str], declared: Collection[str]
) -> None:
    """`unused` names stand only in bounds and lists, at these positions. Programs write such variables; people slip."""
    if not unused or source.is_generated:
        return
    by_letters, by_digits = {_letters(name): name for name in used}, defaultdict[str, list[str]](list)
    for name in used:
        if name not in declared:
            by_digits[_digits(name)].append(name)
    meant = {}
    for place, name in enumerate(unused):
        rivals = by_digits[_digits(name)][:_MOST_RIVALS] if place < _MOST_COMPARED else []
        listed = [part for part in re.split("[,;]", name) if part]
        if listed and all(part in used for part in listed):
            meant[name] = " ".join(listed)
        elif near := by_letters.get(_letters(name)) or next(iter(get_close_matches(name, rivals, 1, _LIKENESS)), ""):
            meant[name] = near
    if meant:
        cause = f"no row and no cost has {listing(list(meant))}; did you mean {listing(list(meant.values()))}?"
        raise source.error(unused[next(iter(meant))], f"{cause} Correct or remove it")


def _letters(name: str) -> str:
    """Punctuation counts only between digits, where x1_2 is not x12."""
    return re.sub(r"(?<=\d)[\W_]+(?=\d)|([\W_]+)", lambda match: "" if match[1] else ",", name).casefold()


def _digits(name: str) -> str:
    return ",".join(re.findall(r"\d+", name))
