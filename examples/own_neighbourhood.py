"""A neighbourhood in the model's own terms: replan two products, and the period with the most overtime."""

import runpy
from pathlib import Path
from typing import Any

import matheur

model = runpy.run_path(str(Path(__file__).parents[1] / "models" / "lot_sizing.py"))["build"](products=20)


def around_overtime(state: Any) -> list[Any]:
    worst = max(model.periods, key=lambda t: state.solution[model.overtime[t]])
    products = state.rng.choice(list(model.products), 2, replace=False)
    return [model.setup[i, t] for i, t in model.setup if i in products or t == worst]


print(matheur.solve(model, time_limit=3, neighbourhoods=[around_overtime]))
