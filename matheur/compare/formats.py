"""A table as plain text, CSV, Markdown or LaTeX, with users' names kept as text in each."""

import re
from typing import Any

import pandas as pd

from matheur.files.cells import csv_text

_OBJECTIVES = ("best", "mean", "best known", "best bound", "objective", "bound")
_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # after \\, these would be its argument
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


def cells(table: pd.DataFrame) -> list[list[str]]:
    """The header and the rows, as they are shown."""
    digits = [10 if name in _OBJECTIVES else 3 for name in table.columns]
    rows = [
        [_shown(value, figures) for value, figures in zip(row, digits, strict=True)]
        for row in table.itertuples(index=False)
    ]
    return [list(table.columns), *rows]


def _shown(value: Any, digits: int) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, float):
        return f"{value:.0f}" if 10**digits <= abs(value) + 0.5 < 1e15 else f"{value + 0.0:.{digits}g}"
    return re.sub(r"[\x00-\x1f\x7f]", " ", str(value))


def numeric(table: pd.DataFrame) -> list[bool]:
    return [pd.api.types.is_numeric_dtype(kind) for kind in table.dtypes]


def as_text(table: pd.DataFrame) -> str:
    rows = cells(table)
    layouts = [
        f"{'>' if right else '<'}{max(map(len, column))}"
        for right, column in zip(numeric(table), zip(*rows, strict=True), strict=True)
    ]
    return "\n".join("  ".join(map(format, row, layouts)).rstrip() for row in rows)


def as_csv(table: pd.DataFrame) -> str:
    return csv_text([list(table.columns), *table.astype(object).where(table.notna(), None).itertuples(index=False)])


def as_markdown(table: pd.DataFrame) -> str:
    header, *rows = ([re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", cell) for cell in row] for row in cells(table))
    rule = ["---:" if right else "---" for right in numeric(table)]
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, rule, *rows])


def as_latex(table: pd.DataFrame) -> str:
    header, *rows = (" & ".join(cell.translate(str.maketrans(_LATEX)) for cell in row) + r" \\" for row in cells(table))
    columns = "".join("r" if right else "l" for right in numeric(table))
    return "\n".join(
        [rf"\begin{{tabular}}{{{columns}}}", r"\hline", header, r"\hline", *rows, r"\hline", r"\end{tabular}", ""]
    )
