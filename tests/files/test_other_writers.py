"""Random models with awkward names, saved by other programs, are read as the models that they are."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pulp
import pyomo.environ as pyo
import pytest

from matheur.frontends.translation import as_model
from tests.oracles import random_model

SEEDS = range(40)
# Words of both formats, and what looks like a number. No writer here changes one of them.
AWKWARD = """
gen st bin semi integer bound sos end max min free general binary bounds e1 E2 S1 S2 BND BOUND Bound RHS RANGES
BOUNDS ROWS COLUMNS NAME OBJSENSE MARKER ENDATA UP FR BV N x X x_1 x1 y(1) nan info
""".split()  # noqa: SIM905


def awkward_model(seed):
    """It has a variable that nothing uses, and some negative upper bounds."""
    rng, program = np.random.default_rng(seed), random_model(seed).with_columns(np.zeros(1), 4.0, integer=seed % 2)
    is_negative = np.isinf(program.lower) & (rng.random(program.size) < 0.5)
    is_used = np.diff(program.matrix.indptr) > 0
    return replace(
        program,
        matrix=program.matrix[is_used],
        row_lower=program.row_lower[is_used],
        row_upper=program.row_upper[is_used],
        upper=np.where(is_negative, -2.0, program.upper),
        offset=0.0,
        names=rng.choice(AWKWARD, program.size, replace=False).tolist(),
        row_names=rng.choice(AWKWARD, is_used.sum(), replace=False).tolist(),
    )


def columns_of(program):
    bounds = (
        [None if np.isinf(bound) else bound for bound in each.tolist()] for each in (program.lower, program.upper)
    )
    return zip(program.names, *bounds, program.integer.tolist(), strict=True)


def halves_of(program):
    """Each finite side of each row, as a name, coefficients and a limit above."""
    for name, row, lower, upper in zip(
        program.row_names, program.matrix.toarray(), program.row_lower, program.row_upper, strict=True
    ):
        yield from [(name, row.tolist(), float(upper))] * bool(np.isfinite(upper))
        yield from [(f"{name}_lo", (0.0 - row).tolist(), 0.0 - float(lower))] * bool(np.isfinite(lower))


def dot(coefficients, variables):
    return sum(value * variable for value, variable in zip(coefficients, variables, strict=True) if value)


def by_pulp(program, path):
    problem = pulp.LpProblem("m", pulp.LpMaximize if program.maximize else pulp.LpMinimize)
    x = [problem.add_variable(*column, ["Continuous", "Integer"][whole]) for *column, whole in columns_of(program)]
    problem += pulp.lpSum([dot(program.cost.tolist(), x)])
    for name, row, limit in halves_of(program):
        problem += dot(row, x) <= limit, name
    (problem.writeLP if path.suffix == ".lp" else problem.writeMPS)(str(path))


def by_pyomo(program, path):
    model, x = pyo.ConcreteModel(), []
    for place, (_, *bounds, whole) in enumerate(columns_of(program)):
        model.add_component(f"v{place}", pyo.Var(bounds=tuple(bounds), domain=pyo.Integers if whole else pyo.Reals))
        x.append(model.component(f"v{place}"))
    model.goal = pyo.Objective(expr=dot(program.cost.tolist(), x), sense=-1 if program.maximize else 1)
    model.rows = pyo.ConstraintList()
    for _, row, limit in halves_of(program):
        model.rows.add(dot(row, x) <= limit)
    names = {id(variable): name for variable, name in zip(x, program.names, strict=True)}
    model.write(str(path), io_options={"labeler": lambda part: names.get(id(part), part.name.replace("[", "_")[:-1])})


def by_scip(program, path):
    model = pytest.importorskip("pyscipopt").Model()
    x = [model.addVar(name, "CI"[whole], *bounds) for name, *bounds, whole in columns_of(program)]
    model.setObjective(dot(program.cost.tolist(), x), "maximize" if program.maximize else "minimize")
    for name, row, limit in halves_of(program):
        model.addCons(dot(row, x) <= limit, name)
    model.writeProblem(str(path), verbose=False)


BY_OR_TOOLS = """
import json, sys
from ortools.linear_solver import pywraplp
for path, columns, cost, maximize, halves in json.load(sys.stdin):
    solver = pywraplp.Solver.CreateSolver("SAT")
    x = [solver.Var(-1e999 if a is None else a, 1e999 if b is None else b, whole, n) for n, a, b, whole in columns]
    (solver.Maximize if maximize else solver.Minimize)(sum(c * v for c, v in zip(cost, x) if c))
    for name, row, limit in halves:
        solver.Add(sum(c * v for c, v in zip(row, x) if c) <= limit, name)
    text = solver.ExportModelAsLpFormat(False) if path.endswith("lp") else solver.ExportModelAsMpsFormat(False, False)
    open(path, "w").write(text)
"""


def all_by_or_tools(files):
    """In a process of its own, since it and highspy cannot share one."""
    pytest.importorskip("ortools")
    jobs = [
        (str(path), list(columns_of(each)), each.cost.tolist(), bool(each.maximize), list(halves_of(each)))
        for path, each in files.items()
    ]
    subprocess.run([sys.executable, "-c", BY_OR_TOOLS], input=json.dumps(jobs), text=True, check=True)


def meaning(program, names):
    """The sense, the domain and cost of these variables, and the rows over them, in no particular order."""
    places = [program.column_of[name] for name in names]
    rows = sorted((np.round(row, 9)[places].tolist(), round(limit, 9)) for _, row, limit in halves_of(program))
    by_column = (program.lower, program.upper, program.integer, program.cost.round(9))
    return bool(program.maximize), [each[places].tolist() for each in by_column], rows


@pytest.mark.parametrize("kind", ["lp", "mps"])
@pytest.mark.parametrize("write", [by_pulp, by_pyomo, by_scip, all_by_or_tools])
def test_what_is_read_is_the_model_that_was_saved(tmp_path, write, kind):
    files = {tmp_path / f"{seed}.{kind}": awkward_model(seed) for seed in SEEDS}
    if write is all_by_or_tools:
        write(files)
    for path, program in files.items():
        if write is not all_by_or_tools:
            write(program, path)
        read = as_model(path).program
        is_used = (np.diff(program.by_column.indptr) > 0) | (program.cost != 0)
        names = [name for name, used in zip(program.names, is_used, strict=True) if used or name in read.column_of]
        assert meaning(read, names) == meaning(program, names), path.read_text()
