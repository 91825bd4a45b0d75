"""Reads the numbers of a file whose lines may wrap anywhere."""

import re
from itertools import islice

import numpy as np

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.core.errors import InputError, require
from matheur.files.text import PathLike, read_text


class Tokens:
    """The numbers of a file whose lines may wrap anywhere. Errors name the line."""

    def __init__(self, path: PathLike, text: str | None = None, first_line: int = 1) -> None:
        self.path, self._first_line = path, first_line
        self._text = (read_text(path) if text is None else text).replace("\u2212", "-")
        self.position = 0
        parts, start, count = [np.empty(0)], 0, 0
        space = re.compile(r"\s")
        while start < len(self._text):  # in pieces, since a list of words takes ten times the memory of the text
            end = match.end() if (match := space.search(self._text, start + (1 << 20))) else len(self._text)
            parts.append(self._parse(self._text[start:end].split(), count))
            start, count = end, count + len(parts[-1])
        self.values = np.concatenate(parts)

    def _parse(self, words: list[str], offset: int) -> Array:
        try:
            values = np.array(words, dtype=np.float64)
        except ValueError:
            values = np.array([_number_or_nan(word) for word in words])
        wrong = np.flatnonzero(~np.isfinite(values))
        if wrong.size:
            word = words[wrong[0]]
            hint = " (use spaces between numbers, and a point for decimals)" if re.search("[,;]", word) else ""
            raise self.error(f"{word[:40]!r} is not a finite number{hint}", offset + int(wrong[0]))
        return values

    @property
    def first_line_length(self) -> int:
        return len(self._text[:10_000].lstrip().partition("\n")[0].split())

    @property
    def left(self) -> int:
        return len(self.values) - self.position

    def error(self, message: str, position: int | None = None) -> InputError:
        """An error at the number in that position, or at the next one to be read."""
        words = re.finditer(r"\S+", self._text)
        word = next(islice(words, self.position if position is None else position, None), None)
        line = self._first_line + self._text.count("\n", 0, word.start() if word else len(self._text.rstrip()))
        return InputError(f"{self.path}, line {line}: {message}")

    def take(self, count: int, what: str, *, negative: bool = True) -> Array:
        if count > self.left:
            message = f"the file ends too soon: {what} need {count:,} numbers, but {self.left:,} are left"
            raise self.error(message, len(self.values))
        values = self.values[self.position : self.position + count]
        if not negative and (values < 0).any():
            first = int((values < 0).argmax())
            raise self.error(f"{what} hold a negative number, {values[first]:g}", self.position + first)
        self.position += count
        return values

    def whole(self, what: str, least: int = 1, limit: int = limits.MATRIX_CELLS) -> int:
        if not self.left:
            raise self.error(f"the file ends before {what}")
        value = self.values[self.position]
        if value != round(value) or value < least:
            raise self.error(f"{what} must be a whole number of at least {least}, not {value:g}")
        if value > limit:
            raise self.error(f"{what}, {value:,.0f}, is over the limit of {limit:,}")
        self.position += 1
        return int(value)

    def finish(self) -> None:
        if self.left:
            raise self.error(f"{self.left:,} more numbers follow the end of the data")


def chosen_index(index: int | None, count: int) -> int:
    """Which of a file's `count` instances to read."""
    if index is None and count > 1:
        raise InputError(f"the file holds {count} instances; choose one with --index, from 0 to {count - 1}")
    require((index or 0) < count, f"there is no instance {index}: the file holds {count}, counted from 0")
    return index or 0


def _number_or_nan(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return np.nan
