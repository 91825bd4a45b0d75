"""The command-line options that go to a problem's reader."""

import argparse
from dataclasses import dataclass, field
from typing import Any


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
