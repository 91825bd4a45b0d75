"""Finds the words of a header, and the units of measure among them."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.errors import require


class Unit(NamedTuple):
    dimension: str
    size: float  # in minutes, kilometres, kilograms or litres


_SPELLINGS = {
    Unit("time", 1 / 60000): "ms millisecond milliseconds",
    Unit("time", 1 / 60): "sekunden secondes segundos s sec secs second seconds",
    Unit("time", 1): "minuten minutos minuti min mins minute minutes",
    Unit("time", 60): "std stunden heures horas uur uren h hr hrs hour hours",
    Unit("time", 1440): "d day days",
    Unit("time", 10080): "week weeks",
    Unit("length", 0.001): "m metre metres meter meters",
    Unit("length", 1): "km kms kilometre kilometres kilometer kilometers",
    Unit("length", 1.609344): "mi mile miles",
    Unit("length", 0.0003048): "ft feet",
    Unit("mass", 0.001): "g gram grams",
    Unit("mass", 1): "kg kgs kilo kilos kilogram kilograms",
    Unit("mass", 1000): "tonnen toneladas t ton tons tonne tonnes",
    Unit("mass", 0.45359237): "lb lbs",
    Unit("volume", 1): "l liter liters litre litres",
    Unit("volume", 1000): "cbm m3",
    Unit("pallets", 1): "paletten palettes pallet pallets",
    Unit("packages", 1): "boxes cartons cases parcels",
    Unit("", 1): "unit units pcs pieces people persons eur euro euros usd gbp deg degrees dd",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_SPEEDS = {"kmh": "km h", "kph": "km h", "kmph": "km h", "mph": "mi h"}
_CONNECTING = ("in", "per")
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]?")
_MULTIPLE = re.compile(r"[(\[](?:in |x ?)?(1[ ,.]?0+|'?000|thousand)s? ?[a-z]", re.IGNORECASE)  # as in (1000 kg)
_CURRENCY_OR_CLOCK = re.compile(r"k?[€$£¥%°]|h?h:mm(:ss)?|mm:ss", re.IGNORECASE)


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """In lower case and without accents, split at anything but a letter or digit, and inside camelCase."""
    bare = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare).lower())
    return tuple(part for word in words for part in _SPEEDS.get(word, word).split())


def without_brackets(title: str) -> str:
    return _BRACKETS.sub(" ", title)


def without_units(words: tuple[str, ...]) -> tuple[str, ...]:
    """Less the units at the end, as in "speed in km per hour"."""
    while words and (words[-1] in _UNITS or words[-1] in _CONNECTING):
        words = words[:-1]
    return words


def units_of(title: str) -> list[Unit]:
    """The units that a header states, in order: "Speed (km/h)" gives kilometres, then hours."""
    if re.search(r"(?<!h:)mm:ss", title, re.IGNORECASE):
        return [_UNITS["min"]]
    inside = [word for text in _BRACKETS.findall(title) for word in words_of(text) if word in _UNITS]
    outside = words_of(without_brackets(title))
    ending = [word for word in outside[len(without_units(outside)) :] if word in _UNITS]
    spelt_out = [word for word in outside if word in ("seconds", "minutes", "hours")]  # as in "hours on site"
    units = [_UNITS[word] for word in inside or ending or spelt_out if _UNITS[word].dimension]
    if units and (multiple := _MULTIPLE.search(title)):
        units[0] = units[0]._replace(size=units[0].size * 10 ** (multiple[1].count("0") or 3))
    return units


def size_of(title: str, dimension: str) -> float | None:
    """The size of the unit of this dimension that a header states, if it does."""
    return next((unit.size for unit in units_of(title) if unit.dimension == dimension), None)


def unit_name(title: str) -> str:
    """Such as "tonnes". Empty if the header states no unit, or a multiple of one."""
    return next((_SPELLINGS.get(unit, "").rpartition(" ")[2] for unit in units_of(title)), "")


def unit_factor(place: str, title: str, to_title: str) -> float:
    """What turns numbers under one header into the unit of another. It is 1 unless both state a unit."""
    for unit, to in zip(units_of(title)[:1], units_of(to_title), strict=False):
        advice = "give both in one unit, or choose other columns with --column ROLE=HEADER"
        require(unit.dimension == to.dimension, f"{place}: {title!r} cannot be compared with {to_title!r}; {advice}")
        return unit.size / to.size
    return 1.0


def scaled(values: Array, factor: float) -> Array:
    """Without the product's rounding error, so that 0.007 t are 7 kg, and no less."""
    return values if factor == 1 else np.array([float(f"{value * factor:.15g}") for value in values])


def is_unit(text: str) -> bool:
    """Whether a cell holds a unit and nothing else."""
    words = words_of(text)
    return bool(_BRACKETS.fullmatch(text) or _CURRENCY_OR_CLOCK.fullmatch(text) or (words and not without_units(words)))


def are_units(texts: Iterable[str]) -> bool:
    """Whether a row holds units, or dashes in their place, and nothing else."""
    return all(text in ("", "-", "–") or is_unit(text) for text in texts)
