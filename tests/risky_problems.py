"""Tiny assignment, p-median and routing instances whose numbers lie far apart, each with its optimum by enumeration."""

from itertools import combinations, pairwise, permutations, product

import numpy as np

from matheur import gap, pmedian, routing


class Numbers:
    """Either the costs span ten orders of magnitude, or the loads are large and nearly tie, or both."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.big, self.kind = 10.0 ** self.rng.integers(5, 9), self.rng.integers(3)

    def costs(self, *shape):
        small = self.rng.integers(1, 30, shape).astype(float)
        return small * 10.0 ** self.rng.integers(0, 10, shape) if self.kind else small

    def loads(self, *shape):
        small = self.rng.integers(1, 5, shape).astype(float)
        return small if self.kind == 1 else small * self.big + self.rng.integers(-3, 4, shape)

    def room(self, units):
        return units if self.kind == 1 else units * self.big


def cheapest_assignment(costs, loads, room):
    """`costs` and `loads` have a row for each taker."""
    takers, count = costs.shape
    plans, each = np.array(list(product(range(takers), repeat=count))), np.arange(count)
    taken = np.stack([(loads[plans, each] * (plans == taker)).sum(axis=1) for taker in range(takers)], axis=1)
    return costs[plans, each].sum(axis=1)[(taken <= room).all(axis=1)].min(initial=np.inf)


def assignment(numbers):
    costs, use, room = numbers.costs(3, 8), numbers.loads(3, 8), np.full(3, numbers.room(6))
    return gap, gap.Instance(costs, use, room), cheapest_assignment(costs, use, room)


def medians(numbers):
    costs = numbers.costs(20, 12) * (1 if numbers.kind else numbers.big) + numbers.rng.integers(0, 9, (20, 12))
    optimum = min(costs[:, sites].min(axis=1).sum() for sites in combinations(range(12), 3))
    return pmedian, pmedian.Instance(costs, 3), optimum


def capacitated_medians(numbers):
    costs, loads, room = numbers.costs(7, 5), numbers.loads(7), numbers.room(6)
    choices = (costs[:, sites].T for sites in combinations(range(5), 3))
    optimum = min(cheapest_assignment(each, np.tile(loads, (3, 1)), room) for each in choices)
    return pmedian, pmedian.Instance(costs, 3, loads=loads, capacities=np.full(5, room)), optimum


def routes(numbers):
    """Each order of the customers is cut into routes in the cheapest way."""
    distances, demands, room = numbers.costs(6, 6) * (1 - np.eye(6)), np.append(0, numbers.loads(5)), numbers.room(6)

    def length(route):
        return sum(distances[leg] for leg in pairwise((0, *route, 0)))

    def cheapest(order):
        heads = (order[:end] for end in range(1, len(order) + 1) if demands[list(order[:end])].sum() <= room)
        return min((length(head) + cheapest(order[len(head) :]) for head in heads), default=0.0)

    return routing, routing.Instance(demands, room, distances=distances), min(map(cheapest, permutations(range(1, 6))))


SHAPES = assignment, medians, capacitated_medians, routes


def shape_of(seed):
    return SHAPES[seed % len(SHAPES)]


def judged(seed, **options):
    """What a solve of that instance by its own package says falsely, and whether it ends with a proof."""
    package, instance, optimum = shape_of(seed)(Numbers(seed))
    result = package.solve(instance, **options)
    claim = np.inf if result.status == "infeasible" else -np.inf if result.bound is None else result.bound
    lies = [f"the bound {claim} passes the optimum {optimum}"] * bool(claim > optimum * (1 + 1e-9) + 1e-4)
    if result.solution is not None and result.objective < optimum * (1 - 1e-9) - 1e-4:
        lies.append(f"{result.objective} is below the optimum {optimum}")
    return lies, result.status in ("optimal", "infeasible")
