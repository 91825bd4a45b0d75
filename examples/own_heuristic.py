"""A heuristic that proposes set-ups. matheur works out the other variables, checks the plan and credits it."""

import runpy
from pathlib import Path
from typing import Any

import matheur

model = runpy.run_path(str(Path(__file__).parents[1] / "models" / "lot_sizing.py"))["build"](products=20)


def every_few_periods(state: Any) -> list[tuple[Any, bool]]:
    cycle = {i: state.rng.integers(2, 4) for i in model.products}
    return [(model.setup[i, t], t == 0 or (t + i) % cycle[i] == 0) for i, t in model.setup]


print(matheur.solve(model, time_limit=3, heuristics=[every_few_periods]))
