"""Relax-and-fix and then fix-and-optimise, period by period."""

import runpy
from pathlib import Path

import matheur

model = runpy.run_path(str(Path(__file__).parents[1] / "models" / "lot_sizing.py"))["build"](products=6, periods=8)
periods = [[model.setup[i, t] for i in model.products] for t in model.periods]

first = matheur.solve(model, method=matheur.RelaxAndFix(periods, window=2), time_limit=5)
better = matheur.solve(model, method=matheur.FixAndOptimize(periods, window=3), start=first, time_limit=2)
print(f"relax-and-fix: {first.objective:g}; after fix-and-optimise: {better.objective:g}")
