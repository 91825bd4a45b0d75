"""Records a repeatable run of every method on a few instances, to show that a change leaves behaviour alone.

Run `python benchmarks/traces.py FILE` before the change to write FILE, and again after it to compare with FILE.
"""

import json
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from common import DATA

import matheur
from matheur import gap, knapsack, pmedian, routing
from matheur.api import MODELS
from matheur.engine.registry import problem_named

ROOT = Path(__file__).parents[1]
FRONT_METHODS = ("auto", "nsga2", "enhanced-nsga2", "epsilon-constraint")
# A method whose one iteration is a whole HiGHS solve gets only instances that HiGHS closes.
WHOLE_SOLVES = ("highs", "exact", "relax-and-fix", "fix-and-optimize")


def runs() -> Iterator[tuple[str, Callable[..., Any]]]:
    """Each run's name, and the call that makes it."""
    easy = [DATA / "miplib" / f"{name}.mps.gz" for name in ("p2756", "set1ch")]
    harder = [ROOT / "instances" / "lot-sizing.lp", ROOT / "models" / "deliveries.py", ROOT / "models" / "rostering.py"]
    for method in MODELS.methods:
        for path in easy if method in WHOLE_SOLVES else easy + harder:
            iterations = 6 if method == "local-branching" else 60 if method in ("auto", "lns", "repair") else 20
            yield f"{path.name} {method}", partial(matheur.solve, path, method=method, iterations=iterations)
    for name in ("timtab2", "csched010", "swath", "glass4", "mkc"):  # hard for a first solution, or wide
        yield f"{name} auto", partial(matheur.solve, DATA / "miplib" / f"{name}.mps.gz", iterations=80)
    for package, instances in (
        (gap, [gap.generate("D", 5, 40), gap.generate("C", 10, 100)]),
        (knapsack, [knapsack.generate(40, 5), knapsack.generate(100, 10)]),
        (pmedian, [pmedian.generate(150, 12), pmedian.generate(600, 60, clusters=5, distance="floor")]),
        (routing, [routing.generate(7, windows=True), routing.generate(40, route_size=5, duration=True)]),
    ):
        name = package.__name__.rpartition(".")[2]
        for method in problem_named(name).methods:
            for place, instance in enumerate(instances[:1] if method in WHOLE_SOLVES else instances):
                iterations = 6 if method == "local-branching" else 40
                yield f"{name} {place} {method}", partial(package.solve, instance, method=method, iterations=iterations)
    for method in FRONT_METHODS:
        yield f"front {method}", partial(gap.front, gap.generate("A", 3, 14), method=method, iterations=40)


def without_times(document: Any) -> Any:
    if isinstance(document, dict):
        return {key: without_times(value) for key, value in document.items() if key != "seconds"}
    return [without_times(value) for value in document] if isinstance(document, list) else document


def main(path: Path) -> int:
    recorded = {}
    for name, solve in runs():
        result = solve(workers=1, seed=3, time_limit=None)
        recorded[name] = without_times(json.loads(json.dumps(result.to_json())))
        print(f"{result.seconds:6.1f} s  {name}", file=sys.stderr)
    if not path.exists():
        path.write_text(json.dumps(recorded))
        print(f"{len(recorded)} runs are recorded in {path}")
        return 0
    before = json.loads(path.read_text())
    changed = [name for name in before if recorded.get(name) != before[name]]
    print(
        *(f"changed: {name}" for name in changed),
        f"{len(before) - len(changed)} of {len(before)} runs are the same",
        sep="\n",
    )
    return int(bool(changed))


if __name__ == "__main__":
    raise SystemExit(main(Path(sys.argv[1])))
