"""Tells a column or sheet that is plainly no rule, as a postcode is, from one that may be a rule."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from matheur.files.cells import cell_text
from matheur.files.tables.contents import Kind, mostly_has_digits
from matheur.files.tables.roles import Match, Role
from matheur.files.tables.table import MOSTLY, Table
from matheur.files.tables.times import is_dated, time_beside_date
from matheur.files.tables.units import words_of


def _any_of(patterns: str) -> str:
    return f"(?:{'|'.join(patterns.split())})"


# These are matched with a header's words, which are in lower case and have no accents.
REMARK = _any_of(r"""notes? remarks? comments? memo desc descri\w+ details instructions? info information read\s?me help
    legend\w? about summary \w*(bemerk|anmerk|hinweis|notiz|komment|beschreib|bezeichn|opmerk|omschrijv)\w* remarques?
    comm?ent\w+ observa\w+ notas? uwagi opis poznamk\w+ примечани\w комментари\w 备注 備考""")
_NUMBER = _any_of(r"id no nr num number numero n code codigo codice kod ref reference номер")
_CONTACT = _any_of(r"""zip(code)? post(al|code|\w?num+er\w?) pincode plz postleitzahl iranyitoszam индекс 邮编 邮政编码
    \w*phone tel tele[fp]\w+ puhelin телефон 电话 fax e?mail""")
_FACT = _any_of(rf"""{REMARK} {_CONTACT} \w*(add?ress?e?|adres|nummer|\wnr|号) addr house floor suite post cp cep psc
    pin pocztowy mobile? cell handy portable movil celular contact\w* kontakt\w* sku ean upc gtin isbn barcode vin iban
    plate registration kennzeichen baujahr built model created updated modified exported
    (bestell|auftrags|rechnungs|order)datum""")
_THING = _any_of(r"""customer client cust order invoice account po item article product row line street kunde auftrag
    pos lieferschein rechnung commande facture cliente pedido ordine klant klienta zamowienia заказа job ticket store
    sales\sorder""")
_FILLER = _any_of(r"delivery billing shipping ship to home work e de du di del da at on date year \d")
_OVER_ANY_CELLS = re.compile(  # "Phone 2", "Order date", "N° de commande", "ID"
    rf"(?=.*\b{_FACT}\b)(({_FACT}|{_NUMBER}|{_THING}|{_FILLER}) )+|({_NUMBER} )*|.*\b{_CONTACT} ({_NUMBER} )?"
    rf"|(({_NUMBER}|date|fecha|data) )?((de|du|di|del) )?({_THING} )+(({_NUMBER}|date) )?"
)
_OVER_TEXT = _any_of(rf"""{_FACT} \w*(name|naam|stra(ss|ß)e|straat|anschrift|plaats) nom nombre nome nazwa title company
    firma street rue calle via direccion indirizzo endereco morada ulica city town stadt ort ville commune ciudad citta
    cidade miasto state county provinci?[ea] country land pays pais regio\w* district courriel correo url website owner
    manager rep driver fahrer chauffeur conductor ansprechpartner department abteilung typ\w? tipo kind [ck]ategor\w+
    segment status statut estado colou?r farbe make brand marke fuel currency адрес город 地址 住所""")
_RULE = re.compile(
    r"skill|[qk]uali|certif|[ck]ompeten|habilid|fahigk|requi|\bneed|\bmust|\bonly|allow|forbid|exclu|restrict|depend"
    r"|\bpre[cd]e|conflict|compatib|priorit|equip|temperat|hazard|licen[cs]e $|\b(max|min)\b"
)
_COUNT = re.compile(r"(n|num|number|numero) ")  # alone, these may head a count as well as a key
_OUT_OF_USE = re.compile(  # what a column such as "Status" may say of a row that should not be planned
    r"cancell?ed|inactive|closed|on hold|(un|not )available|out of service|(in )?(repair|maintenance)|broken|storniert"
)
_CODE = re.compile(r"\+\d[\d ()/-]{7,}|0\d[\d /]{3,}")  # a phone number, or digits after a leading zero
_AMOUNTS = (Kind.NUMBERS, Kind.TIMES, Kind.RANGES, Kind.FLAGS)
_LEAST_SERIES = 5  # rows that count up by one, which no amounts do by chance
_MOST_WORDS = 3  # in a cell that names a class, as "tail lift" does; more make a remark


class Unclear(NamedTuple):
    """A column that plays no role, and may be a rule."""

    table: Table
    place: int
    kinds: list[Kind]  # that its cells suit; text only where they are names from another table
    named: list[Role]  # the roles that its header suggests


def spoken(title: str) -> str:
    """The words of a header or a sheet's name, each with a space after it."""
    return "".join(f"{word} " for word in words_of(title))


def unclear(table: Table, place: int, tables: Sequence[Table]) -> Unclear | None:
    """None if leaving the column out plainly changes nothing. `tables` are all those of the input."""
    title, cells = table.title(place), table.raw(place)
    chosen = [role for role in table.roles if table.matches.get(role.name) is Match.CHOSEN]
    is_settled = any(role.match(title) for role in (*chosen, *table.choices.overruled))
    if is_settled or table.is_empty(place) or table.numbers_the_rows(place):
        return None
    kinds = [kind for kind in _AMOUNTS if table.holds(place, kind)]
    loosest = Match.SYNONYM if kinds or mostly_has_digits(cells) else Match.STEM
    matches = {role: role.match(title) for role in table.roles if role.kind in _AMOUNTS}
    named = [role for role, match in matches.items() if match and match[0] <= loosest]
    if any(cells == table.raw(role.name) for role in named) or (not named and _is_fact(table, place)):
        return None
    if not named and not kinds and not _may_be_a_rule(table, place, tables):
        return None
    names = [(other, other.places[role]) for other in tables for role in ("name", "vehicle") if role in other]
    kinds += [Kind.TEXT] * (not kinds and _refers(table, place, [each for each in names if each[0] is not table]))
    return Unclear(table, place, kinds, named + [role for role in table.roles if role.is_hinted(title)])


def _is_fact(table: Table, place: int) -> bool:
    """Whether it identifies or describes its rows, even if it holds numbers."""
    title, texts = table.title(place), list(filter(None, map(cell_text, table.raw(place))))
    if _RULE.search(header := spoken(title)):
        return bool(re.search(rf"\b{REMARK} $", header))
    is_series = all(map(str.isdecimal, texts)) and all(int(b) - int(a) == 1 for a, b in pairwise(texts))
    if _COUNT.fullmatch(header):
        return is_series or not all(text.isdigit() and len(text) < 4 for text in texts)
    # "Tracking no." differs on every row, whereas "Zone code" sorts the rows into classes.
    is_key = len(set(texts)) == len(texts) or any(r.match(title) for r in table.roles if r.kind not in _AMOUNTS)
    is_one_day = len(set(texts)) == 1 and is_dated(texts[0]) and not time_beside_date(texts[0]).strip("0:")
    return bool(
        _OVER_ANY_CELLS.fullmatch(header)
        or (is_key and re.search(rf"\b{_NUMBER} $|^(id|cod\w+|ref) ", header))
        or all(map(_CODE.fullmatch, texts))
        or (title == "CAP" and all(re.fullmatch(r"\d{5}", text) for text in texts))  # Italy's postcode
        or is_one_day
        or (is_series and len(texts) >= _LEAST_SERIES and not any(role.is_hinted(title) for role in table.roles))
    )


def _may_be_a_rule(table: Table, place: int, tables: Sequence[Table]) -> bool:
    """Text may be one by its header, if it sorts the rows into classes, or if it refers to another column."""
    title, texts = table.title(place), [cell_text(cell).casefold() for cell in table.raw(place)]
    if re.search(rf"\b{REMARK} ", header := spoken(title)):
        return False
    is_hinted = any(role.is_hinted(title) for role in table.roles if role.kind is not Kind.NUMBERS)
    if is_hinted or _RULE.search(header) or any(map(_OUT_OF_USE.fullmatch, texts)):
        return True
    namers = (role for role in table.roles if role.kind is Kind.NAMES or table.is_other_name(place, role))
    if re.search(rf"\b{_OVER_TEXT} ", header) or any(role.match(title) for role in namers):
        return False
    classes = [text for text in texts if 0 < len(text.split()) <= _MOST_WORDS]
    others = [(other, column) for other in tables for column in other.places.values()]
    others += [(other, column) for other in tables if other is not table for column in other.free_places()]
    return (len(set(classes)) < len(classes) and len(set(texts)) > 1) or _refers(table, place, others)


def _refers(table: Table, place: int, others: Sequence[tuple[Table, int]]) -> bool:
    """Whether most of what the cells list stands in one of these columns too, as a skill does beside a driver's."""

    def entries(cells: Sequence[object]) -> set[str]:
        return {part.strip() for cell in cells for part in re.split("[;,|]", cell_text(cell).casefold())} - {""}

    cells, own = table.raw(place), entries(table.raw(place))
    columns = (other.raw(column) for other, column in others if other is not table or other.raw(column) != cells)
    return any(len(own & entries(column)) >= MOSTLY * len(own) for column in columns)
