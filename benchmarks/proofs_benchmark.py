"""Claims on badly scaled models, against exact arithmetic."""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import pandas as pd
from common import main, show, target

sys.path.insert(0, str(Path(__file__).parents[1]))  # for the tests' models and oracles

from tests.risky_models import judged, shape_of

FIRST_SEED = 1_000_000  # beyond those of the tests


def judge(count: int, **options: object) -> pd.DataFrame:
    seeds = range(FIRST_SEED, FIRST_SEED + count)
    with ProcessPoolExecutor(2) as pool:
        verdicts = pool.map(partial(judged, time_limit=10, **options), seeds, chunksize=100)
        runs = pd.DataFrame(verdicts, seeds, ["lies", "proven"]).assign(shape=[shape_of(n).__name__ for n in seeds])
    runs["false"] = runs.lies.map(bool)
    for seed, run in runs[runs.false | ~runs.proven].iterrows():
        print(f"model {seed}: {'; '.join(run.lies) or 'no proof'}")
    target("models with a false claim", runs.false.sum(), 0)
    return runs


def default() -> None:
    runs = judge(50_000)
    show(runs.groupby("shape").agg(models=("false", "size"), false=("false", "sum"), proven=("proven", "sum")))
    target("share of the models with a proof, %", 100 * runs.proven.mean(), 99, at_least=True)


if __name__ == "__main__":
    main({"default": default})
