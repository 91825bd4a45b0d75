"""The command-line options that go to a problem's reader."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from matheur.core.options import A, T, with_text


@dataclass(frozen=True)
class Flag:
    """A command-line option that goes to `read` as a keyword. `settings` are argparse's."""

    spelling: str
    help: str
    settings: dict[str, Any] = field(default_factory=dict)
    is_file: bool = False  # whether it names another file to read

    @property
    def keyword(self) -> str:
        return str(self.settings.get("dest") or self.spelling.lstrip("-").replace("-", "_"))


class _RoleAndHeader(argparse.Action):
    """Gathers each ROLE=HEADER into one dictionary."""

    def __call__(self, parser: argparse.ArgumentParser, given: argparse.Namespace, text: Any, _: Any = None) -> None:
        role, _, header = text.partition("=")
        chosen = getattr(given, self.dest) or {}
        if not role or not header or chosen.get(role, header) != header:
            raise argparse.ArgumentError(self, f"expected ROLE=HEADER, once for each role, not {text!r}")
        setattr(given, self.dest, {**chosen, role: header})


INDEX_FLAG = Flag("--index", "which instance of a file that holds several, from 0", {"type": int, "metavar": "K"})
ENCODING_FLAG = Flag("--encoding", "the code page of text files, such as cp1251 or shift_jis", {"metavar": "NAME"})
TABLE_FLAGS = (
    Flag(
        "--column",
        "the column of a table that plays this role; may be repeated",
        {"action": _RoleAndHeader, "dest": "columns", "metavar": "ROLE=HEADER"},
    ),
    Flag("--ignore", "leave out this column or sheet; may be repeated", {"action": "append", "metavar": "HEADER"}),
    Flag("--hidden-rows", "what to do with rows that a workbook hides or filters out", {"choices": ("use", "skip")}),
    Flag("--keep", "this row is data, though it looks like a total", {"action": "append", "metavar": "LABEL"}),
    ENCODING_FLAG,
)
_TABLE_KEYWORDS = """
    columns: the header that plays each role in a table, as {role: header}, where its name does not tell.
    ignore: the headers to leave out.
    keep: the names of rows that are data, though they look like totals.
    hidden_rows: whether to "use" or "skip" the rows that a workbook hides. By default they are an error.
    encoding: a text file's code page, such as "cp1251". By default it is detected.
"""


def with_table_keywords(read: Callable[A, T]) -> Callable[A, T]:
    """Describes the keywords of `TABLE_FLAGS` in a reader's docstring."""
    return with_text(_TABLE_KEYWORDS, read)
