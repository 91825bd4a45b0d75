"""Small models, and answers to them that owe nothing to matheur."""

import itertools
import runpy

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from matheur import Program
from tests.conftest import ROOT


def built(name, **sizes):
    return runpy.run_path(str(ROOT / "models" / f"{name}.py"))["build"](**sizes)


def toy(offset=0.0):
    """Maximise 3x + 2y with x + y <= 4 and x <= 3, in integers: 11."""
    rows = [[1, 1], [1, 0]]
    return Program.from_arrays([3, 2], rows, row_upper=[4, 3], integrality=1, maximize=True, offset=offset, names="xy")


def market_split(rows=5, seed=0):
    """Solutions are easy to find, and no solver proves one optimal within minutes (Cornuéjols and Dawande 1999)."""
    size = 10 * rows
    weights = np.random.default_rng(seed).integers(100, size=(rows, size))
    half = weights.sum(axis=1) // 2
    binary = np.arange(size + rows) < size
    matrix, upper = np.hstack([weights, np.eye(rows)]), np.where(binary, 1, np.inf)
    return Program.from_arrays(~binary, matrix, half + 0.5, half + 0.5, upper=upper, integrality=binary)


def small_integer_program(seed, size=9, top=1):
    """Bounded, feasible and small enough to enumerate."""
    rng = np.random.default_rng(seed)
    matrix = rng.integers(-4, 9, (4, size))
    activity = matrix @ rng.integers(0, top + 1, size)
    sides = activity - rng.choice([0, 6, np.inf], 4, p=[0.1, 0.3, 0.6]), activity + rng.integers(0, 4, 4)
    cost = rng.integers(-20, 20, size)
    return Program.from_arrays(cost, matrix, *sides, upper=top, integrality=1, maximize=seed % 2, offset=seed - 3)


def all_solutions(program):
    points = np.array(
        list(itertools.product(*(range(int(a), int(b) + 1) for a, b in zip(program.lower, program.upper, strict=True))))
    )
    activity = points @ program.matrix.toarray().T
    return points[((activity >= program.row_lower) & (activity <= program.row_upper)).all(axis=1)]


def brute_force(program):
    values = all_solutions(program) @ program.cost
    return (values.max() if program.maximize else values.min()) + program.offset


def highs_optimum(program):
    rows = LinearConstraint(program.matrix, program.row_lower, program.row_upper)
    bounds, exact = Bounds(program.lower, program.upper), {"mip_rel_gap": 0}
    answer = milp(program.cost, constraints=rows, bounds=bounds, integrality=program.integer, options=exact)
    return answer.x if answer.status == 0 else None


def latin_square(order, seed=0):
    """Complete a square of which two cells in five are given. Rounding gets nowhere, and propagation goes far."""
    rng, cells = np.random.default_rng(seed), np.arange(order**3).reshape(order, order, order)
    lines = np.concatenate([np.moveaxis(cells, axis, -1).reshape(-1, order) for axis in range(3)])
    matrix = sparse.csr_array((np.ones(lines.size), lines.ravel(), np.arange(0, lines.size + 1, order)))
    square = (rng.permutation(order)[:, None] + rng.permutation(order)) % order
    given = (square[:, :, None] == np.arange(order)) & (rng.random((order, order, 1)) < 0.4)
    return Program.from_arrays(
        rng.integers(9, size=cells.size), matrix, 1, 1, lower=given.ravel(), upper=1, integrality=1
    )


def unit_commitment(units=8, hours=12, seed=0):
    """Plants that run between two outputs or not at all, stay on for three hours, and meet each hour's demand."""
    rng, count = np.random.default_rng(seed), units * hours
    most = np.repeat(rng.integers(50, 200, units), hours).astype(float)
    demand = most.sum() / hours * (0.5 + 0.2 * np.sin(np.arange(hours)))
    same, each_hour = sparse.eye_array(count), sparse.hstack([sparse.eye_array(hours)] * units)

    def stays_on(later):
        return sparse.kron(np.eye(units), (np.eye(hours, k=1) - np.eye(hours) - np.eye(hours, k=1 + later))[:-3])

    blocks = [[-sparse.diags_array(most), same], [sparse.diags_array(0.6 * most), -same]]
    matrix = sparse.block_array([*blocks, [stays_on(1), None], [stays_on(2), None], [None, each_hour]], format="csr")
    others = matrix.shape[0] - hours
    sides = np.append(np.full(others, -np.inf), demand), np.append(np.zeros(others), demand)
    cost = np.repeat(np.append(rng.uniform(200, 900, units), rng.uniform(5, 20, units)), hours)
    is_on = np.arange(2 * count) < count
    return Program.from_arrays(cost, matrix, *sides, upper=np.where(is_on, 1, np.inf), integrality=is_on)


def crew_pairings(flights=30, pairings=600, most=1, seed=0):
    """Serve each flight at least once, and at most so often. A flight may also be served alone, at a high price."""
    rng, serves = np.random.default_rng(seed), np.eye(flights, flights + pairings)
    for column in range(flights, flights + pairings):
        serves[(rng.integers(flights) + rng.choice(12, rng.integers(2, 7), replace=False)) % flights, column] = 1
    costs = np.append(np.full(flights, 150), 40 + rng.integers(0, 20, pairings) + 10 * serves[:, flights:].sum(axis=0))
    return Program.from_arrays(costs, serves, 1, most, upper=1, integrality=1)


def flights_alone(pairings):
    """The poor solution of `crew_pairings` that serves each flight alone."""
    return (np.arange(pairings.size) < pairings.height).astype(float)


def random_model(seed):
    """Either sense, a constant, equations, free and general-integer variables and big-M rows; often no optimum."""
    rng = np.random.default_rng(seed)
    size, height = rng.integers(2, 13), rng.integers(1, 7)
    kinds = rng.choice(["binary", "integer", "real", "positive", "free"], size, p=[0.5, 0.2, 0.1, 0.12, 0.08])
    integer = np.isin(kinds, ["binary", "integer"])
    lower = np.select([kinds == "free", np.isin(kinds, ["integer", "real"])], [-np.inf, rng.integers(-4, 2, size)], 0)
    upper = np.select([kinds == "binary", np.isin(kinds, ["integer", "real"])], [1, rng.integers(2, 9, size)], np.inf)
    matrix = rng.integers(-9, 10, (height, size)) * (rng.random((height, size)) < 0.7) * rng.choice([1, 1, 0.25])
    activity = matrix @ np.clip(rng.integers(-2, 4, size), lower, upper) + (rng.random(height) < 0.15) * rng.integers(
        -30, 30, height
    )
    sense = rng.integers(4, size=height)  # at most, at least, between, equal
    row_lower = np.where(sense == 0, -np.inf, activity - (sense < 3) * rng.integers(0, 6, height))
    row_upper = np.where(sense == 1, np.inf, activity + (sense < 3) * rng.integers(0, 6, height))
    for switch, flow in zip(np.flatnonzero(kinds == "binary"), np.flatnonzero(kinds == "positive"), strict=False):
        big_m = np.eye(size)[flow] - rng.choice([100, 1e4]) * np.eye(size)[switch]
        matrix, row_lower, row_upper = (
            np.vstack([matrix, big_m]),
            np.append(row_lower, -np.inf),
            np.append(row_upper, 0),
        )
    cost = rng.integers(-20, 21, size) * rng.choice([1, 1, 0.37])
    settings = {"integrality": integer, "maximize": rng.random() < 0.5, "offset": rng.choice([0, 100, -7.5])}
    return Program.from_arrays(cost, matrix, row_lower, row_upper, lower=lower, upper=upper, **settings)


def scip_answer(program):
    """SCIP's status and optimum. Feasibility is asked apart, as SCIP may answer "infeasible or unbounded"."""
    pyscipopt = pytest.importorskip("pyscipopt")

    def solved(cost, integer):
        try:
            return solved_within(1e-9, cost, integer)
        except Exception:  # SCIP's LP solver gives up on a few of these models at that tolerance
            return solved_within(1e-7, cost, integer)

    def solved_within(tolerance, cost, integer):
        model = pyscipopt.Model()
        model.hideOutput()
        model.setParam("numerics/feastol", tolerance)
        model.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
        sides = np.clip([program.lower, program.upper], -1e20, 1e20).T
        x = [model.addVar("", "CI"[int(whole)], *pair, c) for whole, pair, c in zip(integer, sides, cost, strict=True)]
        for row, low, high in zip(program.matrix.toarray(), program.row_lower, program.row_upper, strict=True):
            body = pyscipopt.quicksum(a * v for a, v in zip(row, x, strict=True))
            model.addCons(pyscipopt.ExprCons(body, max(low, -1e20), min(high, 1e20)))
        model.optimize()
        return model.getObjVal() if model.getStatus() == "optimal" else None

    sign = -1 if program.maximize else 1
    if solved(0 * program.cost, program.integer) is None:
        return "infeasible", None
    if solved(sign * program.cost, 0 * program.integer) is None:
        return "unbounded", None
    return "optimal", sign * solved(sign * program.cost, program.integer) + program.offset


def lies(program, result, status, optimum, relative=1e-6):
    """Each claim of a result that the true status and optimum contradict."""
    found, sign = [], -1 if program.maximize else 1
    if result.status in ("optimal", "infeasible", "unbounded") and result.status != status:
        found.append(f"{result.status}, but it is {status}")
    if result.bound is not None and status == "unbounded":
        found.append("a bound on an unbounded model")
    if result.solution is not None:
        x = result.solution.array
        activity = program.matrix.toarray().astype(np.longdouble) @ x  # a big M would swallow the last digits
        excess = np.concatenate(
            [program.row_lower - activity, activity - program.row_upper, program.lower - x, x - program.upper]
        )
        if excess.max() > 1e-6 + 1e-13 * np.abs(x).max() or (x[program.integer] % 1).any():
            found.append("the solution is not feasible")
        if not np.isclose(program.cost @ x + program.offset, result.objective, rtol=1e-9, atol=1e-5):
            found.append("the objective is not the solution's")
    if optimum is not None:
        slack = 1e-4 + relative * abs(optimum)
        if result.bound is not None and sign * (result.bound - optimum) > slack:
            found.append(f"the bound {result.bound} passes the optimum {optimum}")
        if result.status == "optimal" and abs(result.objective - optimum) > slack:
            found.append(f"{result.objective} is called optimal, but {optimum} is")
    return found
