"""The speed of the compiled tree search, on sub-MIPs recorded from real runs.

Record once, and replay the same recording at each commit that you compare.
"""

import pickle
import time
from collections import deque
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd
from common import DATA, main, output_folder, show
from miplib_benchmark import models

import matheur
from matheur.core.arrays import Array
from matheur.core.compiling import load
from matheur.mip.subsolvers.tree_search import Explored, TreeSearch

RUN_SECONDS, KEPT = 8, 20  # of a recorded run; and how many of its last sub-MIPs are kept
UNIT_COMMITMENT_SECONDS = 20  # its moves begin later
SUB_MIP_SECONDS = 0.1  # by the clock, since the search's own count of work differs between commits


def record_run(model: Path, seconds: float = RUN_SECONDS) -> None:
    calls: deque = deque(maxlen=KEPT)
    solve = TreeSearch.solve

    def recording(search: TreeSearch, free: Array, base: Array, cutoff: float, *rest: Any, **more: Any) -> Explored:
        if not more.get("diving"):
            calls.append((search._program, free, base, cutoff))
        return solve(search, free, base, cutoff, *rest, **more)

    with mock.patch.object(TreeSearch, "solve", recording):
        matheur.solve(model, time_limit=seconds, workers=1)
    if len(calls) == KEPT:
        program = calls[-1][0]
        recorded = program, [call[1:] for call in calls if call[0] is program]
        (output_folder("sub-mips") / f"{model.name.partition('.mps')[0]}.pickle").write_bytes(pickle.dumps(recorded))


def record() -> None:
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(record_run, [*models("hard"), *models("tune")]))
    record_run(DATA / "applied" / "unit-commitment.mps.gz", UNIT_COMMITMENT_SECONDS)


def replay_run(recording: Path) -> dict[str, object]:
    load("mip")
    program, calls = pickle.loads(recording.read_bytes())
    search, began, explored = TreeSearch(program, np.random.default_rng(0)), time.perf_counter(), []
    for call in calls:
        deadline = time.perf_counter() + SUB_MIP_SECONDS
        explored.append(search.solve(*call, np.inf, lambda deadline=deadline: time.perf_counter() > deadline))
    return {
        "model": recording.stem,
        "sub-MIPs": len(calls),
        "closed": sum(each.closed for each in explored),
        "with a solution": sum(each.point is not None for each in explored),
        "seconds": time.perf_counter() - began,
        "counted seconds": sum(each.seconds for each in explored),  # to set `WORK_PER_SECOND` by
    }


def replay() -> None:
    table = pd.DataFrame(map(replay_run, sorted(output_folder("sub-mips").iterdir()))).set_index("model")
    show(table)
    print(table.sum().round(1).to_string())
    print(f"closed per second, geometric mean: {np.exp(np.log(table.closed.clip(lower=1) / table.seconds).mean()):.1f}")


if __name__ == "__main__":
    main({"record": record, "replay": replay})
