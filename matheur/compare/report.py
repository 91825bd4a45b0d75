"""`report.html`, one file that needs nothing else, and its tables in other formats."""

import base64
import io
import re
from pathlib import Path
from typing import Any

import jinja2
from matplotlib.figure import Figure

from matheur.compare import formats
from matheur.compare.figures import Figures
from matheur.compare.findings import Findings
from matheur.core.errors import InputError
from matheur.files.text import write_atomically

_MOST_CURVES, _MOST_ROWS = 12, 12_000
_P_VALUE = re.compile(r"(\(p = [-+.\de]+\)\.)$")  # kept on one line
_WRITERS = {"csv": formats.as_csv, "md": formats.as_markdown, "tex": formats.as_latex}


def write_report(comparison: Findings, folder: Path) -> Path:
    try:
        (folder / "tables").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot write the report there: {error.strerror}") from None
    for name, table in comparison.tables.items():
        for suffix, writer in _WRITERS.items():
            write_atomically(folder / "tables" / f"{name}.{suffix}", writer(table))
    write_atomically(
        folder / "tables" / "runs.csv", formats.as_csv(comparison.runs.drop(columns=["cost", "answered", "killed"]))
    )
    write_atomically(folder / "report.html", _page(comparison))
    return folder / "report.html"


def _page(comparison: Findings) -> str:
    figures, records, gaps = Figures(comparison), comparison.records, comparison.gaps
    most_telling = (
        (gaps.max(axis=1) - gaps.min(axis=1)).sort_values(ascending=False, kind="stable").index[:_MOST_CURVES]
    )
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    return environment.get_template("report.html.j2").render(
        verdict=[_P_VALUE.split(sentence) for sentence in comparison.verdict],
        first=records[0],
        runs=len(records),
        instances=len(gaps),
        seeds=comparison.runs.seed.nunique(),
        tables={name: _table(table) for name, table in comparison.tables.items()},
        convergence=_image(figures.convergence()),
        profile=_image(figures.profile()),
        targets={gap: _image(figures.time_to_target(gap)) for gap in (1, 0)},
        curves={instance: _image(figures.convergence(instance)) for instance in most_telling},
        settings={run["solver"]: run["settings"] for run in records},
        platforms={
            name: list(dict.fromkeys(_listed(run[name]) for run in records)) for name in ("hardware", "versions")
        },
        remarks=list(
            dict.fromkeys(
                f"{run['solver']} on {run['instance']}: {note}" for run in records for note in run.get("notes", ())
            )
        )[:50],
    )


def _table(table: Any) -> dict[str, Any]:
    table = table.dropna(axis="columns", how="all")
    header, *rows = formats.cells(table.head(_MOST_ROWS))
    return {"header": header, "rows": rows, "numeric": formats.numeric(table), "more": len(table) - len(rows)}


def _listed(facts: dict[str, Any]) -> str:
    return ", ".join(f"{name.replace('_', ' ')} {value}" for name, value in facts.items())


def _image(figure: Figure) -> str:
    out = io.BytesIO()
    figure.savefig(out, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(out.getvalue()).decode()
