"""Says which part a column may play, and how well a header names that part."""

import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property
from typing import Any

from matheur.core.errors import require, unknown_name
from matheur.files.cells import cell_text
from matheur.files.tables.contents import Kind
from matheur.files.tables.units import units_of, without_brackets, without_units, words_of

_FILLERS = {"the", "of", "at", "a"}
NAMING = "name id no nr number code label"  # fillers for a column of names, as in "Order no."


class Match(IntEnum):
    """How a header names a role, the surest way first."""

    CHOSEN = 0  # by the user
    NAME = 1
    SPELLING = 2
    STEM = 3  # the name or a spelling, but for units, brackets and plurals
    SYNONYM = 4


@dataclass(frozen=True)
class Role:
    """`spellings` are sure to mean it. `synonyms` mean it only above cells of its kind. Both are lists with commas.

    `fillers` are words that may stand beside any of them, as "total" does in "Total weight".
    `hints` is a pattern for headers that may mean it, in any language. It gives out no role, but an error suggests it.
    """

    name: str
    kind: Kind = Kind.TEXT
    spellings: str = ""
    synonyms: str = ""
    fillers: str = ""
    hints: str = ""

    @cached_property
    def _phrases(self) -> list[tuple[Match, str]]:
        listed = (Match.NAME, self.name), (Match.SPELLING, self.spellings), (Match.SYNONYM, self.synonyms)
        return [(level, column_key(each)) for level, phrases in listed for each in phrases.split(",") if each]

    def is_hinted(self, title: str) -> bool:
        return bool(self.hints and re.search(self.hints, " ".join(words_of(title))))

    def match(self, title: str) -> tuple[Match, int] | None:
        """How the header names this role, and by which of its phrases, from 0. None if it does not."""
        key = column_key(title)
        for place, (level, phrase) in enumerate(self._phrases):
            if key == phrase and level is not Match.SYNONYM:
                return level, place
        units = {unit.dimension for unit in units_of(title)}
        if self.kind is Kind.TIMES and units and "time" not in units and words_of(title)[-1] != "m":  # for minutes
            return None
        forms = [words_of(title), words_of(without_brackets(title))]
        forms += [without_units(words) for words in forms]
        stems = {"".join(words) for words in forms}
        for place, (level, phrase) in enumerate(self._phrases):
            if stems & _with_plurals(phrase.replace("_", "")):
                return max(level, Match.STEM), place
        fillers = _FILLERS.union(self.fillers.split())
        for place, (_, phrase) in enumerate(self._phrases):
            if any(_holds(words, phrase.split("_"), fillers) for words in forms):
                return Match.SYNONYM, place
        return None


def _with_plurals(word: str) -> set[str]:
    """A letter has none: "xs" is not x."""
    return {word, word + "s", word + "es", re.sub("y$", "ies", word)} if len(word) > 1 else {word}


def _holds(words: Sequence[str], phrase: Sequence[str], fillers: set[str]) -> bool:
    """Whether `words` are the phrase's, in any order, with nothing else but fillers and years."""
    rest = set(words)
    for word in phrase:
        if not rest & (forms := _with_plurals(word)):
            return False
        rest -= forms
    return all(word in fillers or re.fullmatch(r"(19|20)\d\d", word) for word in rest)


def column_key(cell: Any) -> str:
    return re.sub(r"[\s_-]+", "_", cell_text(cell).lower())


@dataclass(frozen=True)
class Choices:
    """What the user said: the header for a role, the headers to leave out, and the labels that are no totals."""

    columns: Mapping[str, str] = field(default_factory=dict)
    ignore: Sequence[str] = ()
    keep: Sequence[str] = ()
    hidden_rows: str | None = None  # "use" or "skip"
    depots: Sequence[str] = ()  # the names of routing's depots
    overruled: Sequence[Role] = ()  # roles whose columns decide nothing, as when a flag gives the capacity
    part: str = ""  # what the table is to the input, such as "fleet"

    @classmethod
    def of(
        cls, columns: Any, ignore: Any, roles: Iterable[Role], hidden_rows: Any = None, keep: Any = None
    ) -> "Choices":
        """Checks a reader's keywords `columns`, `ignore`, `hidden_rows` and `keep`."""
        require(hidden_rows in (None, "use", "skip"), f"hidden_rows must be 'use' or 'skip', not {hidden_rows!r}")
        require(columns is None or isinstance(columns, Mapping), f"columns must map roles to headers, not {columns!r}")
        roles, chosen = list(roles), dict[str, str]()
        for given, header in (columns or {}).items():
            named = [(match, role.name) for role in roles if (match := role.match(cell_text(given)))]
            if not named or min(named)[0][0] > Match.STEM:
                raise unknown_name("role", given, dict.fromkeys(role.name for role in roles))
            require(min(named)[1] not in chosen, f"the role {min(named)[1]} is given two columns")
            chosen[min(named)[1]] = cell_text(header)
        choices = cls(chosen, _texts("ignore", ignore), keep=_texts("keep", keep), hidden_rows=hidden_rows)
        keys = [column_key(header) for header in (*chosen.values(), *dict.fromkeys(choices.ignore))]
        for header in chosen.values():
            require(
                keys.count(column_key(header)) == 1, f"the column {header!r} is given more than one role, or ignored"
            )
        return choices

    def __str__(self) -> str:
        """As flags, quoted so that they can be pasted into a shell."""
        flags = [f"--column {shlex.quote(f'{role}={header}')}" for role, header in self.columns.items()]
        for flag, texts in (("--ignore", self.ignore), ("--keep", self.keep), ("--depot", self.depots)):
            flags += [f"{flag}{'=' if text.startswith('-') else ' '}{shlex.quote(text)}" for text in texts]
        return " ".join(flags)

    def without(self, *roles: str) -> "Choices":
        return replace(self, columns={role: header for role, header in self.columns.items() if role not in roles})

    def refuse_for_other_files(self) -> None:
        require(
            not (self.columns or self.ignore or self.keep),
            "--column, --keep and --ignore apply to tables, and this file is none",
        )

    def match(self, role: Role, *titles: str) -> tuple[Match, int] | None:
        """As `Role.match`, for a column that goes by any of these titles, with the user's choices first."""
        keys = set(map(column_key, titles))
        if role.name in self.columns:
            return (Match.CHOSEN, 0) if column_key(self.columns[role.name]) in keys else None
        if self.ignores(*titles) or keys & set(map(column_key, self.columns.values())):
            return None
        return min(filter(None, map(role.match, titles)), default=None)

    def ignores(self, *titles: str) -> bool:
        """A header such as "fleet:Range" is left out of that part of the input alone."""
        keys = {column_key(each) for title in titles for each in (title, f"{self.part}:{title}")} if self.ignore else ()
        return any(column_key(header) in keys for header in self.ignore)

    def keeps(self, label: str) -> bool:
        return any(column_key(label) == column_key(kept) for kept in self.keep)


def _texts(keyword: str, given: Any) -> list[str]:
    given = [] if given is None else [given] if isinstance(given, str) else given
    require(isinstance(given, Iterable), f"{keyword} must be a list of headers or labels, not {given!r}")
    return list(map(cell_text, given))
