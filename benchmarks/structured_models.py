"""Generates the Pyomo models with lazy constraints, piecewise costs and disjunctions that the benchmarks solve."""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.environ as pyo
from scipy import sparse
from scipy.sparse.csgraph import connected_components


def tour(
    cities: int, seed: int, *, clustered: bool = False, directed: bool = False
) -> tuple[Any, Callable[[Any], Any]]:
    """A travelling salesman's model with only its degree rows, and the function that gives its subtour rows."""
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, 1000, (cities, 2))
    if clustered:
        points = points[rng.integers(10, size=cities)] + rng.normal(0, 40, (cities, 2))
    distances = np.hypot(*(points[:, None] - points).T).round()
    pairs_of = itertools.permutations if directed else itertools.combinations
    m, edges = pyo.ConcreteModel(), list(pairs_of(range(cities), 2))
    m.x = pyo.Var(edges, domain=pyo.Binary)
    m.length = pyo.Objective(expr=sum(distances[edge] * m.x[edge] for edge in edges))
    m.degree = pyo.ConstraintList()
    for city in range(cities):
        others = [other for other in range(cities) if other != city]
        if directed:
            m.degree.add(sum(m.x[city, other] for other in others) == 1)
            m.degree.add(sum(m.x[other, city] for other in others) == 1)
        else:
            m.degree.add(sum(m.x[min(city, other), max(city, other)] for other in others) == 2)

    def subtours(solution: Any) -> list[Any]:
        used = np.array([edge for edge in edges if solution[m.x[edge]] > 0.5])
        count, parts = connected_components(sparse.coo_array((np.ones(len(used)), used.T), (cities, cities)), False)
        groups = [np.flatnonzero(parts == part).tolist() for part in range(count)] if count > 1 else []
        return [sum(m.x[edge] for edge in pairs_of(group, 2)) <= len(group) - 1 for group in groups]

    return m, subtours


def transport(sources: int, sinks: int, segments: int, seed: int, form: str = "SOS2") -> Any:
    """Each lane has a concave piecewise-linear cost, as in Keha, de Farias and Nemhauser (2004)."""
    rng, m = np.random.default_rng(seed), pyo.ConcreteModel()
    demand = rng.integers(10, 100, sinks)
    supply = rng.dirichlet(np.full(sources, 8.0)) * demand.sum()
    lanes = list(itertools.product(range(sources), range(sinks)))
    most = {(source, sink): float(min(supply[source], demand[sink])) for source, sink in lanes}
    knots = {lane: np.linspace(0, most[lane], segments + 1).tolist() for lane in lanes}
    slopes = {lane: np.sort(rng.uniform(1, 100, segments))[::-1] for lane in lanes}
    costs = {lane: np.append(0, (slopes[lane] * np.diff(knots[lane])).cumsum()).tolist() for lane in lanes}
    m.lanes = pyo.Set(initialize=lanes)
    m.flow, m.cost = pyo.Var(m.lanes, bounds=lambda m, *lane: (0, most[lane])), pyo.Var(m.lanes)
    m.tariff = pyo.Piecewise(
        m.lanes, m.cost, m.flow, pw_pts=knots, f_rule=costs, pw_constr_type="EQ", pw_repn=form, warning_tol=-1.0
    )
    m.sent = pyo.Constraint(range(sources), rule=lambda m, at: sum(m.flow[at, :]) <= supply[at] * 1.001)
    m.received = pyo.Constraint(range(sinks), rule=lambda m, at: sum(m.flow[:, at]) == demand[at])
    m.total = pyo.Objective(expr=sum(m.cost.values()))
    return m


def job_shop(jobs: int, machines: int, seed: int) -> Any:
    """Taillard's (1993) distribution, with a disjunction for each two tasks on a machine."""
    from pyomo.gdp import Disjunction

    rng, m = np.random.default_rng(seed), pyo.ConcreteModel()
    times = rng.integers(1, 100, (jobs, machines)).tolist()
    m.start = pyo.Var(range(jobs), range(machines), bounds=(0, np.sum(times)))
    m.end, m.order = pyo.Var(bounds=(0, np.sum(times))), pyo.ConstraintList()
    for job in range(jobs):
        route = rng.permutation(machines).tolist()
        following = [*(m.start[job, machine] for machine in route[1:]), m.end]
        for machine, then in zip(route, following, strict=True):
            m.order.add(m.start[job, machine] + times[job][machine] <= then)

    def apart(m: Any, one: int, other: int, machine: int) -> list[Any]:
        orders = (one, other), (other, one)
        return [[m.start[first, machine] + times[first][machine] <= m.start[then, machine]] for first, then in orders]

    clashes = [(*pair, machine) for pair in itertools.combinations(range(jobs), 2) for machine in range(machines)]
    m.apart = Disjunction(clashes, rule=apart)
    m.makespan = pyo.Objective(expr=m.end)
    return m
