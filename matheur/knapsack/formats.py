"""Reads an instance in one of OR-Library's three layouts, or passes a table to `tables`."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from matheur.core import limits
from matheur.core.errors import require
from matheur.core.options import check_range
from matheur.engine.flags import with_table_keywords
from matheur.files.cells import is_table, source_name
from matheur.files.inputs import remembering_files
from matheur.files.tables import Choices
from matheur.files.text import PathLike, encoded, naming, read_text
from matheur.files.tokens import Tokens, chosen_index
from matheur.knapsack import tables
from matheur.knapsack.instance import Instance

_NAMED_BLOCK = re.compile(r"^[ \t]*problem[ \t]+(\S+?)(?:\.DAT)?[ \t]*$", re.IGNORECASE | re.MULTILINE)


@with_table_keywords
@remembering_files
def read(
    source: Any,
    index: int | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    ignore: Iterable[str] | None = None,
    hidden_rows: str | None = None,
    keep: Iterable[str] | None = None,
    encoding: str | None = None,
) -> Instance:
    """Return the `Instance` in `source`: an OR-Library file, a CSV or .xlsx table, or a DataFrame.

    A table has the columns `item` and `profit`, one more for each resource, and a row named `capacity`.

    index: which instance of a file that holds several, from 0.
    """
    source, choices = encoded(source, encoding), Choices.of(columns, ignore, tables.ROLES, hidden_rows, keep)
    if index is not None:
        check_range("index", index, 0, whole=True)
    name = source_name(source)
    if is_table(source):
        require(not index, f"a table holds one instance, so the index cannot be {index}")
        return tables.read_instance(source, choices)
    text = read_text(source)
    with naming(name):
        choices.refuse_for_other_files()
        blocks = list(_NAMED_BLOCK.finditer(text))
        if not blocks:
            return _from_numbers(Tokens(source, text), index)
        place = chosen_index(index, len(blocks))
        body = text[blocks[place].end() : blocks[place + 1].start() if place + 1 < len(blocks) else None]
        tokens = Tokens(source, re.sub(r"\+{3,}|//.*", "", body), text.count("\n", 0, blocks[place].end()) + 1)
        instance = _capacities_first(tokens)
        tokens.finish()
        return instance


def block_names(path: PathLike) -> list[str]:
    return [] if is_table(path) else _NAMED_BLOCK.findall(read_text(path))


def _from_numbers(tokens: Tokens, index: int | None) -> Instance:
    values = tokens.values
    single = len(values) > 2 and len(values) == 3 + values[0] + values[1] + values[0] * values[1]
    if not single and (tokens.first_line_length == 1 or _fits_a_count(values)):
        count = tokens.whole("the number of instances")
        instances = [_capacities_last(tokens) for _ in range(count)]
        tokens.finish()
        return instances[chosen_index(index, count)]
    chosen_index(index, 1)
    # The other two layouts have equally many numbers, but only the one with capacities first has two on line 1.
    instance = _capacities_first(tokens) if tokens.first_line_length == 2 else _capacities_last(tokens)
    tokens.finish()
    return instance


def _fits_a_count(values: np.ndarray) -> bool:
    place, count = 1.0, 0
    while place + 2 < len(values) and min(values[int(place)], values[int(place) + 1]) >= 1:
        items, resources = values[int(place)], values[int(place) + 1]
        place, count = place + 3 + items + resources + items * resources, count + 1
    return bool(count and place == len(values) and count == values[0])


def _within_limit(tokens: Tokens, items: int, resources: int) -> None:
    if items * resources > limits.MATRIX_CELLS:
        message = f"{items:,} items by {resources:,} resources is over the limit of {limits.MATRIX_CELLS:,} weights"
        raise tokens.error(message, tokens.position - 1)


def _capacities_last(tokens: Tokens) -> Instance:
    items, resources = tokens.whole("the number of items"), tokens.whole("the number of resources")
    _within_limit(tokens, items, resources)
    tokens.take(1, "the header's values")  # the published optimum, which no search may see
    profits, weights = tokens.take(items, "the profits"), tokens.take(items * resources, "the weights", negative=False)
    return Instance(
        profits, weights.reshape(resources, items), tokens.take(resources, "the capacities", negative=False)
    )


def _capacities_first(tokens: Tokens) -> Instance:
    resources, items = tokens.whole("the number of resources"), tokens.whole("the number of items")
    _within_limit(tokens, items, resources)
    profits, capacities = tokens.take(items, "the profits"), tokens.take(resources, "the capacities", negative=False)
    weights = tokens.take(items * resources, "the weights", negative=False)
    tokens.take(1, "the closing optimum's values")
    return Instance(profits, weights.reshape(resources, items), capacities)
