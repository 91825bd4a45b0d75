"""Reads an instance from an OR-Library file, or passes a table to `tables`."""

from collections.abc import Iterable, Mapping
from typing import Any

from matheur.core import limits
from matheur.core.arrays import Array
from matheur.core.errors import InputError, require
from matheur.core.options import check_range
from matheur.engine.flags import with_table_keywords
from matheur.files.cells import is_table, source_name
from matheur.files.inputs import remembering_files
from matheur.files.tables import Choices
from matheur.files.text import PathLike, encoded, naming, read_text
from matheur.files.tokens import Tokens
from matheur.gap.instance import Instance
from matheur.gap.tables.pairs import read_instance
from matheur.gap.tables.roles import ROLES


@with_table_keywords
@remembering_files
def read(
    source: Any,
    *,
    index: int | None = None,
    maximize: bool = False,
    columns: Mapping[str, str] | None = None,
    ignore: Iterable[str] | None = None,
    hidden_rows: str | None = None,
    keep: Iterable[str] | None = None,
    encoding: str | None = None,
) -> Instance:
    """Return the `Instance` in `source`: an OR-Library file, a CSV file, a workbook or a DataFrame.

    A table has a row for each pair that may go together, with the columns `task`, `agent`, `cost`, `use` and
    `capacity`.

    index: which instance of a file that holds several, from 0.
    maximize: read the costs as profits.
    """
    source, choices = encoded(source, encoding), Choices.of(columns, ignore, ROLES, hidden_rows, keep)
    if index is not None:
        check_range("index", index, 0, whole=True)
    name = source_name(source)
    if is_table(source):
        require(not index, f"a table holds one instance, so there is no index {index}")
        return read_instance(source, maximize, choices)
    with naming(name):
        choices.refuse_for_other_files()
    return _from_library(name, index, maximize)


def _instance_starts(values: Array, position: int) -> tuple[list[int], int]:
    """Where instances would start if the first did here, and where the last whole one would end."""
    starts = []
    while position + 2 <= len(values):
        agents, tasks = values[position : position + 2].tolist()
        size = 2 + agents * (2 * tasks + 1)
        if min(agents, tasks) < 1 or agents % 1 or tasks % 1 or position + size > len(values):
            break
        starts.append(position)
        position += int(size)
    return starts, position


def _is_collection(path: PathLike, tokens: Tokens) -> bool:
    """Whether the file opens with a count of instances. Only the amount of numbers tells."""
    values = tokens.values
    alone, alone_end = _instance_starts(values, 0)
    several, several_end = _instance_starts(values, 1)
    fits_alone = len(alone) == 1 and alone_end == len(values)
    fits_several = bool(several) and len(several) == values[0] and several_end == len(values)
    if fits_alone != fits_several:
        return fits_several
    # Both readings fit, or the file is faulty: a count stands on a line of its own.
    return len(read_text(path).lstrip().partition("\n")[0].split()) == 1


def _from_library(path: PathLike, index: int | None, maximize: bool) -> Instance:
    tokens = Tokens(path)
    count = tokens.whole("the number of instances") if _is_collection(path, tokens) else 1
    wanted = index or 0
    if wanted >= count:
        raise InputError(f"{path}: there is no index {wanted}; the file holds {count:,} instance(s), counted from 0")
    for number in range(count):
        agents, tasks = tokens.whole("the number of agents"), tokens.whole("the number of tasks")
        limits.within(f"{path}: agents x tasks", agents * tasks, limits.MATRIX_CELLS)
        costs = tokens.take(agents * tasks, "the costs").reshape(agents, tasks)
        use = tokens.take(agents * tasks, "the amounts used", negative=False).reshape(agents, tasks)
        capacities = tokens.take(agents, "the capacities", negative=False)
        if number == wanted:
            arrays = costs, use, capacities
    tokens.finish()
    with naming(path):
        return Instance(*arrays, maximize=maximize)
