"""Matches labels that differ only in form, as O'Neil and O’Neil do, or 1, 1.0 and 001."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.core.errors import InputError

_MARKS = {"'": "‘’‚‛ʼ`´′", '"': "“”„‟«»", "-": "‐‑‒–—―−", "": "\u00ad\u200b\u2060\ufeff"}
_PLAIN_MARKS = str.maketrans({mark: plain for plain, marks in _MARKS.items() for mark in marks})
_WHOLE = re.compile(r"0*(\d+?)(?:[.,]00?)?")  # 1.10 may follow 1.9, and 1.000 be a thousand


def typed(label: str) -> str:
    """With the quotes, dashes, spaces and letters of a plain keyboard."""
    return " ".join(unicodedata.normalize("NFKC", label.translate(_PLAIN_MARKS)).split()).replace(" - ", "-")


def label_key(label: str) -> str:
    """The same for labels that differ only in form. Spreadsheets drop a number's leading zeros, and pandas adds .0."""
    text = typed(label)
    return whole[1] if (whole := _WHOLE.fullmatch(text)) else text


def loose_key(label: str) -> str:
    """Also the same for labels that differ in case, or by a final point."""
    return label_key(label).casefold().rstrip(".")


class LabelIndex(Mapping[str, int]):
    """Each label's position. It is also found in another form or case, unless that fits several labels."""

    def __init__(self, labels: Iterable[str]) -> None:
        self._labels = list(labels)
        self._exact = {label: place for place, label in enumerate(self._labels)}

    @cached_property
    def _by_key(self) -> Sequence[tuple[Callable[[str], str], dict[str, list[int]]]]:
        found = [(key, dict[str, list[int]]()) for key in (typed, label_key, loose_key)]
        for key, places in found:
            for label, place in self._exact.items():
                places.setdefault(key(label), []).append(place)
        return found

    def __getitem__(self, label: str) -> int:
        if label in self._exact:
            return self._exact[label]
        for key, places in self._by_key:
            if len(fitting := places.get(key(label), [])) == 1:
                return fitting[0]
        raise KeyError(label)

    def __iter__(self) -> Iterator[str]:
        return iter(self._exact)

    def __len__(self) -> int:
        return len(self._exact)

    def respelt(self, names: Sequence[str]) -> list[str]:
        """Each name as it is spelt here. Those that are unknown stay as they are, and so do two that would be one."""
        spelling = {name: self._labels[self[name]] for name in set(names) if name in self}
        uses = Counter(spelling.values())
        return [spelling[name] if uses[spelling.get(name, "")] == 1 else name for name in names]


def labelled_positions(noun: str, given: Any, labels: Sequence[str]) -> Array:
    """The position among `labels` of each name in a start. Names outlast a change in the order of a table's rows."""
    if not isinstance(given, list | tuple | set):
        raise InputError(f"the start's {noun}s must be a list of names, not {given!r}")
    place = LabelIndex(labels)
    for label in map(str, given):
        if label not in place:
            raise InputError(f"the start names {noun} {label!r}, which is not in the instance")
    return np.array([place[str(label)] for label in given], np.int64)
