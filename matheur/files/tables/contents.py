"""Judges from its cells what kind of thing a column holds."""

import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum
from itertools import islice
from numbers import Number
from typing import Any

from matheur.files.cells import cell_text
from matheur.files.numerals import TIDY
from matheur.files.tables import times
from matheur.files.workbooks import Uncalculated

_YES = "1 yes y true x ✓ ✔ ja wahr oui vrai si sí verdadero sim tak да 是"
_NO = "0 no n false ✗ ✘ nein nee falsch non faux falso não nie нет 否"
FLAGS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)
_SAMPLE = 200  # filled cells, which tell a column's kind as well as all of them would
_NUMBER_LIKE = re.compile(r"[-+€$£¥. ]{0,3}\d[\d.,' ]*+(?:[eE][+-]?\d+)?+\S{0,7}")  # "5 kg" and "€3" too


class Kind(Enum):
    TEXT = "text"
    NAMES = "names"  # text, different on each row
    NUMBERS = "numbers"
    TIMES = "times"
    RANGES = "ranges"  # two times in one cell
    FLAGS = "yes or no"


def _kind_of(cell: Any) -> Kind:
    text = cell_text(cell).translate(TIDY)
    if isinstance(cell, Number | Uncalculated) and not isinstance(cell, bool):
        return Kind.NUMBERS
    if times.range_ends(text):
        return Kind.RANGES
    if times.is_dated(cell) or times.clock_minutes(cell) is not None:
        return Kind.TIMES
    return Kind.NUMBERS if _NUMBER_LIKE.fullmatch(text) else Kind.TEXT


def mostly_has_digits(cells: Sequence[Any]) -> bool:
    """Whether the cells may be amounts or times in a form that we do not read."""
    sample = list(islice(filter(None, map(cell_text, cells)), _SAMPLE))
    return 2 * sum(any(map(str.isdigit, text)) for text in sample) >= len(sample) > 0


def share_fitting(cells: Sequence[Any], kind: Kind) -> float:
    """The share of the filled cells that could be read as `kind`; 0 for an empty column."""
    if kind is Kind.NAMES:
        texts = [cell_text(cell) for cell in cells]
        return float(
            all(texts) and len(set(texts)) == len(texts) and not any(isinstance(c, Uncalculated) for c in cells)
        )
    sample = list(islice(filter(cell_text, cells), _SAMPLE))
    if not sample or kind is Kind.TEXT:
        return float(bool(sample))
    if kind is Kind.FLAGS:
        return float(all(cell_text(cell).lower() in FLAGS or isinstance(cell, Uncalculated) for cell in sample))
    found = Counter(map(_kind_of, sample))
    return (found[kind] + found[Kind.NUMBERS] * (kind is Kind.TIMES)) / len(sample)
