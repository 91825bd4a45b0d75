"""What the benchmark scripts share. Each script is a set of named parts: `python benchmarks/X.py [PART ...]`."""

import argparse
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from matheur.compare import Comparison, compare
from matheur.compare.comparison import read_best_known
from matheur.compare.formats import as_markdown
from matheur.compare.measures import TIE
from matheur.search.search import STRICT

os.environ[STRICT] = "1"  # so that an error in a move fails the run

DATA = Path(os.environ.get("MATHEUR_DATA", Path(__file__).parents[2] / "shared" / "data"))
GAP_TIE = 100 * TIE  # gaps are in percent, and two this close are a tie, as in `matheur compare`
_settings = argparse.Namespace(out=Path("runs"), scale=1.0, seeds=None)
_missed: list[str] = []


def best_known(folder: str) -> dict[str, float]:
    return read_best_known(DATA / folder / "best_known.csv")


def output_folder(name: str) -> Path:
    (_settings.out / name).mkdir(parents=True, exist_ok=True)
    return _settings.out / name


def scaled(time_limit: float) -> float:
    return time_limit * _settings.scale


def seed_count(wanted: int) -> int:
    return min(wanted, _settings.seeds or wanted)


def run(name: str, instances: Any, solvers: Any, time_limit: float, **more: Any) -> Comparison:
    """`matheur.compare.compare`, logged under `name`, so that a stopped benchmark resumes."""
    limit, out = scaled(time_limit), output_folder(name)
    if "seeds" in more:
        more["seeds"] = seed_count(more["seeds"])
    return compare(instances, solvers, time_limit=limit, out=out, progress=True, report=False, **more)


def show(table: pd.DataFrame) -> None:
    """Print a table as Markdown, with its index if that has a name."""
    print(as_markdown(table.reset_index() if any(table.index.names) else table))


def target(what: str, measured: float, limit: float, *, at_least: bool = False) -> None:
    met = measured >= limit if at_least else measured <= limit
    print(f"{'met   ' if met else 'MISSED'}  {what}: {measured:.4g} (at {'least' if at_least else 'most'} {limit:.4g})")
    _missed.extend([] if met else [what])


def main(parts: Mapping[str, Callable[[], object]]) -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*", help=f"any of: {', '.join(parts)}; all by default")
    parser.add_argument("--out", type=Path, default=_settings.out, help="where the logs go")
    parser.add_argument("--scale", type=float, default=1.0, help="multiplies every time limit, for a quick trial")
    parser.add_argument("--seeds", type=int, help="the most seeds for any part; a later run can add the rest")
    parser.parse_args(namespace=_settings)
    if unknown := set(_settings.parts) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    for name in _settings.parts or parts:
        print(f"\n## {name}\n", flush=True)
        parts[name]()
    raise SystemExit(1 if _missed else 0)
