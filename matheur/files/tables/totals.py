"""Leaves out the rows and columns that total others, and stops at those that only may."""

import math
import re
from collections.abc import Collection, Container, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.errors import listing
from matheur.core.labels import LabelIndex
from matheur.files.cells import cell_text
from matheur.files.tables.aggregates import Fit, Lines
from matheur.files.tables.contents import Kind
from matheur.files.tables.report import Report, ignoring
from matheur.files.tables.roles import Choices
from matheur.files.tables.table import Column, Table

# Bits of evidence, as aggregates.py counts them.
_DOUBTFUL = 4.5  # as low as keeps false alarms to about one in a thousand small tables
_PLAIN = 26  # one table in many millions
_PLAIN_WITH_A_WORD = 10  # since a firm may be named Total, and a worker Max
_AGAINST = 7  # each of: standing amid the rows, being no sum, and being labelled like the others (twice)
_ODD_LABEL = 3  # for a label that breaks a series, such as A, B, C
_MOST_COMPARED = 24  # numbers of each row or column; more would add time, and no certainty

# A word is no proof, and none is needed. It only settles what few and small numbers leave open.
_WORDS = {
    "sum": r"(sub|sous|grand)?[ -]?tota+l[eit]?s?( g[eé]n[eé]ral| geral| complessivo)?|\w*summ[ae]|(ins)?gesamt|"
    r"(gesamt)?ergebnis|eindtotaal|suma?|somm?a|somme|razem|celkem|spolu|ukupno|összesen|toplam|jumlah|"
    r"(общий )?итого?|всего|разом|[合小总總][计計]|합계",
    "mean": "average|avg|ø|mean|mittelwert|durchschnitt|moyenne|m[eé]dia|promedio|gemiddelde|среднее|平均",
    "median": "m[eé]dian[ae]?",
    "count": "count|anzahl",
    "minimum": "m[ií]n(imum|imo)?",
    "maximum": "m[aá]x(imum|imo)?",
    "deviation": r"(st(an)?d(ard)?|st)[. _]*(dev(iation)?(\.?[sp])?|abw(eichung)?)|[eé]cart[ -]type",
}
_WORD = re.compile("|".join(rf"\b(?P<{name}>{words})\b" for name, words in _WORDS.items()))
_ALSO_A_NAME = ("min", "max", "media", "soma", "suma")
_FORMULA = re.compile(r"=\+?(?:SUM|SUBTOTAL|AGGREGATE|AVERAGE|MEDIAN|MIN|MAX|COUNT|STDEV)[\w.]*\(([^!()]*)\)", re.I)


class _Line(NamedTuple):
    """A row, or a column of a matrix."""

    name: str  # as --ignore and --keep take it
    labels: tuple[str, ...]
    is_calculated: bool  # whether its formulas aggregate other lines
    is_incomplete: bool = False  # whether it lacks something that all data has
    is_place: bool = False  # whether it has coordinates


def without_totals(table: Table, *labels: Column, known: Collection[str] = ()) -> Table:
    """`labels` are the columns that say what a row is about. A row with one of the `known` labels is data."""
    named = [place for each in labels if isinstance(place := table.places.get(str(each), each), int)]
    others = [place for place in (*table.places.values(), *table.free_places()) if place not in named]
    places = [each for each in others if table.holds(each, Kind.NUMBERS) and not table.numbers_the_rows(each)]
    places = places[:_MOST_COMPARED]
    values = _numbers(table, [[row[place] for place in places] for row in table.rows], len(places))
    texts = [tuple(cell_text(row[place]) for place in named) for row in table.rows]
    for row in (row for row, own in enumerate(texts) if not any(own)):  # a total's label may stand in any column
        texts[row] = next(((text,) for text in map(cell_text, table.rows[row]) if _word_in(text)[0]), texts[row])
    is_empty = np.isnan(values)
    is_needed = ~is_empty[[not any(_word_in(text)[0] for text in own) for own in texts]].any(axis=0)
    lacks = np.asarray((is_empty & is_needed & np.isin(places, list(table.places.values()))).any(axis=1))
    has_point = ~np.all(is_empty[:, np.isin(places, [table.places.get(axis, -1) for axis in ("x", "lat")])], axis=1)
    formulas, lines = table.formulas(), []
    for row, (own, line) in enumerate(zip(texts, table.lines, strict=True)):
        cells = [(line, place) for place in places if cell_text(table.rows[row][place])] if formulas else []
        name = max(own, key=lambda text: (bool(_word_in(text)[0]), bool(text)), default="") or table.where(row)
        is_calculated = bool(cells) and all(_aggregates(formulas.get(cell, ""), _letters(cell[1])) for cell in cells)
        lines.append(_Line(name, own, is_calculated, lacks[row], has_point[row]))
    totals = _settled(table, "row", lines, values, LabelIndex(known))
    return table.subset([row for row in range(len(table)) if row not in totals])


def ignore_total_columns(table: Table, places: Sequence[int]) -> list[int]:
    """The columns of a matrix that remain of `places`. The table ignores the others from now on."""
    rows, formulas, lines = range(len(table))[:_MOST_COMPARED], table.formulas(), []
    for place in places:
        cells = [(table.lines[row], place) for row in rows if cell_text(table.rows[row][place])]
        is_calculated = bool(cells) and all(_aggregates(formulas.get(cell, ""), str(cell[0])) for cell in cells)
        lines.append(_Line(table.title(place), (table.headers[place],), is_calculated))
    values = _numbers(table, [[table.rows[row][place] for row in rows] for place in places], len(rows))
    totals = _settled(table, "column", lines, values)
    table.choices = replace(table.choices, ignore=[*table.choices.ignore, *(lines[each].name for each in totals)])
    return [place for each, place in enumerate(places) if each not in totals]


def _numbers(table: Table, lines: Sequence[Sequence[Any]], width: int) -> Array:
    def number(cell: Any) -> float:
        try:
            return value if math.isfinite(value := table.number(cell)) else math.nan
        except (ValueError, OverflowError):
            return math.nan

    return np.array([list(map(number, cells)) for cells in lines]).reshape(len(lines), width)


def _letters(place: int) -> str:
    from openpyxl.utils import get_column_letter

    return str(get_column_letter(place + 1))


def _aggregates(formula: str, across: str) -> bool:
    """Whether it is one function of cells that lie, as its own does, in the column or row `across`."""
    call = _FORMULA.fullmatch(formula.replace("$", "").replace(" ", ""))
    cells = re.findall(r"\b([A-Z]{1,3})(\d+)\b", call[1]) if call else []
    is_table_total = call is not None and not across.isdigit() and re.match(r"1?0?\d,\w*\[", call[1])
    return bool(is_table_total) or sum(across in cell for cell in cells[-2:]) == 2


@lru_cache(maxsize=4096)
def _word_in(label: str) -> tuple[str, bool]:
    """The aggregate that a label speaks of, if any; and whether it can hardly mean anything else."""
    text = label.casefold().strip(" :.*()")
    if not (found := _WORD.search(text)):
        return "", False
    return str(found.lastgroup), (found[0] == text and text not in _ALSO_A_NAME) or text.endswith(" total")


def _settled(table: Table, noun: str, lines: Sequence[_Line], values: Array, known: Container[str] = ()) -> set[int]:
    """The lines to leave out."""
    kept = {each for each, line in enumerate(lines) if line.name in known or table.choices.keeps(line.name)}
    report, totals = Report(), dict(sorted(_totals(lines, values, kept)))
    table.line_names.update(lines[each].name for each in (*kept, *totals))
    for each, doubt in totals.items():
        if doubt and not table.choices.ignores(name := lines[each].name):
            where = f"{table.name}, {table.where(each)}" if noun == "row" else table.name
            cause = f"{where}: the {noun} {name!r} may be a {noun} of totals and no data, as {doubt}"
            report.doubt(cause, Choices(keep=[name]), ignoring(name))
    report.refuse_doubts()
    if names := [lines[each].name for each in totals]:
        table.notes.append(f"{table.name}: {noun}s left out as totals: {listing(names)}")
    return set(totals)


def _totals(lines: Sequence[_Line], values: Array, kept: set[int]) -> Iterator[tuple[int, str]]:
    """Each line that is or may be a total, with the reason for doubt if there is any.

    Totals are taken out as they are found, so that a grand total shows once its subtotals are gone.
    """
    words = {each: word for each, line in enumerate(lines) if each not in kept and (word := _word_of(line))}
    found = {
        each: ""
        for each, line in enumerate(lines)
        if line.is_calculated and each not in kept and (each in words or not line.is_place)  # a depot at the centre
    }
    searches = [(search, step) for search in (partial(_named, words), partial(_unnamed, kept)) for step in (1, -1)]
    while True:
        left = [each for each in range(len(lines)) if each not in found]
        verdicts = (search(lines, left[::step], Lines(values[left[::step]])) for search, step in searches)
        if not (more := next(filter(None, verdicts), None)):
            break
        found |= more
    data = {lines[each].name for each in left}
    for each, doubt in found.items():
        if _word_in(lines[each].name)[1] or lines[each].name not in data:  # Max is a worker if he is so elsewhere
            yield each, doubt
    for each in (each for each in left if each in words and _word_in(lines[each].name)[1]):
        is_no_data = lines[each].is_incomplete or (values.size and np.isnan(values[each]).all())
        yield each, "" if is_no_data else "its name says so, though its numbers do not add up"


def _word_of(line: _Line) -> str:
    """A line with no label at all is likely a sum."""
    return _word_in(line.name)[0] or ("sum" if line.labels and not any(line.labels) else "")


def _reason(fit: Fit) -> str:
    return f"it {'' if fit.is_exact else 'mostly '}holds the {fit.aggregate} of the {len(fit.block):,} next to it"


def _named(words: dict[int, str], lines: Sequence[_Line], order: Sequence[int], numbers: Lines) -> dict[int, str]:
    fits = list(numbers.named_fits({row: words[each] for row, each in enumerate(order) if each in words}))
    sums = {fit.row: max(fit.bits, 0) for fit in fits if fit.is_exact and fit.aggregate == "sum"}
    together, verdicts = sum(sums.values()), {}  # subtotals vouch for one another
    for fit in fits:
        line, bits = lines[order[fit.row]], together if fit.row in sums else fit.bits
        is_sure = _word_in(line.name)[1] or (not any(line.labels) and fit.is_exact and len(fit.block) > 1)
        if (is_sure and (fit.is_exact or not line.is_place)) or (fit.is_exact and bits >= _PLAIN_WITH_A_WORD):
            verdicts[order[fit.row]] = ""
        elif fit.is_exact or bits >= _DOUBTFUL:
            verdicts[order[fit.row]] = _reason(fit)
    return verdicts


def _unnamed(kept: set[int], lines: Sequence[_Line], order: Sequence[int], numbers: Lines) -> dict[int, str]:
    def bits_of(fit: Fit) -> float:
        own, block = lines[order[fit.row]].labels, [lines[order[row]].labels for row in fit.block[-_MOST_COMPARED:]]
        forms = {(place, _form(label)) for labels in block for place, label in enumerate(labels)}
        is_alike = forms.issuperset(enumerate(map(_form, own)))
        stands_out = not is_alike and len(forms) == len(own)
        return fit.bits + _ODD_LABEL * stands_out - _AGAINST * (2 * is_alike + (fit.aggregate != "sum"))

    def accepts(fit: Fit) -> bool:
        is_possible = fit.aggregate == "sum" or (fit.is_exact and not lines[order[fit.row]].is_place)
        least = _DOUBTFUL + _AGAINST * (not fit.is_exact)
        return is_possible and order[fit.row] not in kept and len(fit.block) > 1 and bits_of(fit) >= least

    fits = list(numbers.unnamed_fits(accepts))
    if not fits:
        return {}
    is_amid = len(order) - 1 - fits[-1].row > (len(fits) > 1)  # a grand total may follow subtotals
    bits = sum(map(bits_of, fits)) - _AGAINST * (is_amid + (fits[0].block.start > 0))
    # The sum of two, or of some, may be a bundle that is on offer beside its parts.
    is_plain = bits >= _PLAIN and not is_amid and sum(len(fit.block) for fit in fits) > 2
    return {order[fit.row]: "" if is_plain and fit.is_exact else _reason(fit) for fit in fits if bits >= _DOUBTFUL}


def _form(label: str) -> str:
    """The same for "A" and "B", and for "item 9" and "item 10"."""
    return re.sub(r"\d+", "0", re.sub(r"\b[^\W\d_]\b", "a", label))
