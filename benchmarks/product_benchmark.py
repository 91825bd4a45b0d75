"""Start-up, installation, growth with size, the report's size, and the long differential test."""

import os
import subprocess
import sys
import tempfile
import time
import tomllib
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from common import main, run, show, target

from matheur import gap, knapsack, pmedian, routing
from matheur.compare import Comparison

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT))  # for the tests' models and oracles


def seconds(*command: object, **settings: object) -> float:
    began = time.perf_counter()
    subprocess.run([str(word) for word in command], check=True, stdout=subprocess.DEVNULL, **settings)
    return time.perf_counter() - began


def start_up() -> None:
    with tempfile.TemporaryDirectory() as folder:
        fresh, toy = {**os.environ, "MATHEUR_CACHE": folder}, Path(folder, "toy.lp")
        toy.write_text("max\n 3 x + 2 y\nst\n x + y <= 4\n x <= 3\ngen\n x y\nend\n")
        target("seconds to import matheur", seconds(sys.executable, "-c", "import matheur"), 0.5)
        target(
            "seconds to solve a toy from the shell",
            seconds(sys.executable, "-m", "matheur", "solve", toy, env=fresh),
            2,
        )
        for package in ("mip", "gap", "knapsack", "pmedian", "routing"):
            code = f"from matheur.core.compiling import ensure_compiled; ensure_compiled({package!r})"
            target(
                f"seconds to compile {package}",
                seconds(sys.executable, "-c", code, env=fresh),
                15 if package == "mip" else 45,
            )


def install() -> None:
    """From the git URL at the lowest versions allowed, as a wheel, outside the checkout, with nothing written there."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lowest = [need.replace(">=", "==").partition(",")[0] for need in project["dependencies"]]
    with tempfile.TemporaryDirectory() as folder:
        python = Path(folder, "env", "Scripts" if os.name == "nt" else "bin", "python")
        seconds(sys.executable, "-m", "venv", python.parents[1])
        seconds(python, "-m", "pip", "wheel", "-q", "--no-deps", f"git+{ROOT.as_uri()}", cwd=folder)
        seconds(python, "-m", "pip", "install", "-q", *Path(folder).glob("*.whl"), *lowest)
        installed = {path: path.stat().st_mtime for path in python.parents[1].rglob("*")}
        commands = [["solve", ROOT / "models" / name] for name in ("lot_sizing.py", "rostering.py")]
        for problem in ("gap", "knapsack", "pmedian", "routing"):
            native = [path for path in sorted((ROOT / "instances").glob(f"{problem}-*")) if path.suffix != ".csv"]
            commands.append([problem, native[0], "--solution", "out.xlsx", "--plot", "out.png"])
        commands.append(["compare", ROOT / "instances" / "lot-sizing.lp", "--out", "runs"])
        environment = {**os.environ, "MATHEUR_CACHE": str(Path(folder, "cache"))}
        for command in commands:
            seconds(python, "-m", "matheur", *command, "--time-limit", 2, "--quiet", cwd=folder, env=environment)
        changed = [path for path in python.parents[1].rglob("*") if installed.get(path) != path.stat().st_mtime]
        target("files written in the installation", len(changed), 0)


def growth() -> None:
    from tests.oracles import built

    makers = {
        "model": ("set-covering columns", 2000, lambda size: built("set_covering", skills=400, crews=size)),
        "gap": ("tasks, 20 agents", 400, lambda size: gap.generate("d", agents=20, tasks=size)),
        "knapsack": ("items, 30 resources", 500, lambda size: knapsack.generate(size, 30)),
        "pmedian": ("points, p a hundredth", 3000, lambda size: pmedian.generate(size, size // 100)),
        "routing": ("customers", 500, lambda size: routing.generate(size)),
    }
    rows = []
    for problem, (unit, usual, make) in makers.items():
        instances = {f"{size:,} {unit}": make(size) for size in (usual, 10 * usual)}
        for record in run(f"growth-{problem}", instances, ["matheur"], 4, problem=problem).records:
            rows.append(
                (problem, record["instance"], record["trace"][0][0], record["seconds"], record["peak_bytes"] / 1e6)
            )
    table = pd.DataFrame(rows, columns=["problem", "size", "first solution, s", "returned, s", "memory, MB"])
    show(table)
    target("most seconds at a limit of 4", table["returned, s"].max(), 4.5)


def report() -> None:
    from tests.compare.logs import run as record

    rng, records = np.random.default_rng(0), []
    for instance, solver, seed in np.ndindex(500, 4, 5):
        values = np.sort(100 + rng.exponential(20 + 5 * solver, 30))[::-1].tolist()
        trace = [
            [at, value, "search"] for at, value in zip(np.sort(rng.uniform(0, 10, 30)).tolist(), values, strict=True)
        ]
        records.append(record(f"instance-{instance}", f"solver-{solver}", values[-1], seed=seed, trace=trace))
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        page = Comparison(records, {}).write(folder)
        target("seconds to report 10,000 runs", time.perf_counter() - began, 30)
        target("megabytes of that report", page.stat().st_size / 1e6, 10)


def differential() -> None:
    from tests.test_never_wrong import wrong_answers

    with ProcessPoolExecutor() as pool:
        wrong = [lie for lies in pool.map(wrong_answers, range(10_000), chunksize=50) for lie in lies]
    print(*wrong, sep="\n")
    target("wrong answers on 10,000 models", len(wrong), 0)


if __name__ == "__main__":
    main({"start-up": start_up, "install": install, "growth": growth, "report": report, "differential": differential})
