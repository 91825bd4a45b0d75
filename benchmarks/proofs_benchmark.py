"""Claims on badly scaled models, against exact arithmetic."""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from types import ModuleType

import pandas as pd
from common import main, show, target

sys.path.insert(0, str(Path(__file__).parents[1]))  # for the tests' models and oracles

from tests import risky_models, risky_problems

MODELS, INSTANCES, FIRST_SEED = 50_000, 1000, 2_000_000  # beyond the seeds of the tests


def claims(source: ModuleType, count: int) -> None:
    seeds, judged = range(FIRST_SEED, FIRST_SEED + count), partial(source.judged, time_limit=10)
    with ProcessPoolExecutor(2) as pool:
        runs = pd.DataFrame(pool.map(judged, seeds, chunksize=50), seeds, ["lies", "proven"])
    runs = runs.assign(shape=[source.shape_of(seed).__name__ for seed in seeds], false=runs.lies.map(bool))
    for seed, run in runs[runs.false | ~runs.proven].iterrows():
        print(f"model {seed}: {'; '.join(run.lies) or 'no proof'}")
    show(runs.groupby("shape").agg(models=("false", "size"), false=("false", "sum"), proven=("proven", "sum")))
    target("models with a false claim", runs.false.sum(), 0)
    target("share of the models with a proof, %", 100 * runs.proven.mean(), 99, at_least=True)


if __name__ == "__main__":
    main({"default": partial(claims, risky_models, MODELS), "problems": partial(claims, risky_problems, INSTANCES)})
