"""Finds the depot among a table's stops."""

import numpy as np

from matheur.core.arrays import Array
from matheur.files.cells import cell_text
from matheur.files.tables import Match, Table
from matheur.files.tables.report import Report
from matheur.files.tables.units import words_of

_OTHER_WORDS = ("warehouse", "hub", "base", "dc", "origin", "start")  # which a customer's type may be as well
_ADVICE = "mark the one depot with yes in a 'depot' column"


def depot_first(table: Table, report: Report) -> Table:
    """The depot is the row that a `depot` or a `type` column marks, or the one named so, or the first."""
    takes_nothing = np.full(len(table), True)
    if "demand" in table:
        takes_nothing = np.array([not cell_text(cell).strip("0.,") for cell in table.cells("demand")])
    depots = _marked(table, takes_nothing)
    if not len(depots):
        depots = _named(table, takes_nothing, report)
    if len(depots) > 1:
        advice = f"; if it is a customer, {_ADVICE}" * ("depot" not in table and "type" not in table)
        raise table.error(depots[1], f"this is a second depot: matheur does not plan several depots{advice}")
    depot = depots[0] if len(depots) else 0
    report.remarks.append(f"the depot is {table.texts('name')[depot]!r}{'' if len(depots) else ', the first row'}")
    return table.subset(np.append(depot, np.delete(np.arange(len(table)), depot)))


def _marked(table: Table, takes_nothing: Array) -> Array:
    flagged = np.flatnonzero(table.flags("depot"))
    types = [set(words_of(text)) for text in table.texts("type", optional=True)]
    typed = np.flatnonzero(["depot" in words for words in types])
    is_named = any(name.lower() == "depot" for name in table.texts("name"))
    if not len(typed) and not is_named:
        alike = np.flatnonzero([len(words) == 1 and not words.isdisjoint(_OTHER_WORDS) for words in types])
        typed = alike if len(alike) == 1 and takes_nothing[alike].all() else typed
    if len(flagged) or not len(typed):
        if not len(flagged) and table.matches.get("type") is Match.CHOSEN:
            raise table.error(0, "no row says 'depot'", "type")
        table.drop_roles("type")
        return flagged
    table.drop_roles("depot")
    return typed


def _named(table: Table, takes_nothing: Array, report: Report) -> Array:
    """The rows that are depots by their names. "Home Depot" may be a customer, and "Depot North" hardly is."""
    names = table.texts("name")
    words = [words_of(name) for name in names]
    mentions = np.array([any(word.rstrip("0123456789") == "depot" for word in each) for each in words])
    exact = np.array([each == ("depot",) for each in words])
    leading = mentions & np.array([len(each) <= 2 and "".join(each).startswith("depot") for each in words])
    depots = exact | (leading & takes_nothing)
    if "demand" in table and not exact.any() and (mentions[0] or not takes_nothing[0]):
        depots |= mentions & takes_nothing
    chosen = depots if depots.any() else np.arange(len(table)) == 0
    said = [place for place in table.free_places() if list(map(_word, table.raw(place))).count("depot") == 1]
    doubtful = (mentions & takes_nothing) | leading
    doubtful[[list(map(_word, table.raw(place))).index("depot") for place in said]] = True
    for row in np.flatnonzero(doubtful & ~chosen)[:1]:
        report.warnings.append(f"{table.name}: {names[row]!r} may be a depot, but is visited as a customer; {_ADVICE}")
    return np.flatnonzero(depots)


def _word(cell: object) -> str:
    return cell_text(cell).lower()
