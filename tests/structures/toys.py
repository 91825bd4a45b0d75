"""Small seeded models of choices, each in several of the ways that people write it."""

import itertools

import numpy as np

from matheur import Program
from matheur.frontends.standard_form import standardised
from tests.oracles import highs_optimum


class Sketch:
    """Variables are vectors of a fixed length, so that rows can be written as sums of them."""

    def __init__(self, seed, most=400):
        self.rng, self._units = np.random.default_rng(seed), np.eye(most)
        self._variables, self._rows = [], []

    def new(self, *shape, lower=0, upper=1, integer=True):
        first, count = len(self._variables), int(np.prod(shape))
        self._variables += [(lower, upper, integer)] * count
        return self._units[first : first + count].reshape(*shape, -1).copy()

    def amounts(self, *shape, lower=0):
        return self.new(*shape, lower=lower, upper=np.inf, integer=False)

    def add(self, rows, lower=-np.inf, upper=0):
        rows = np.reshape(rows, (-1, len(self._units)))
        self._rows += zip(rows, *(np.broadcast_to(np.ravel(side), len(rows)) for side in (lower, upper)), strict=True)

    def bound(self, variable, lower, upper):
        self._variables[variable.argmax()] = lower, upper, True

    def minimise(self, cost):
        (lower, upper, integer), size = zip(*self._variables, strict=True), len(self._variables)
        rows, *sides = map(np.array, zip(*self._rows, strict=True))
        program = Program.from_arrays(
            cost[:size], rows[:, :size], *sides, lower=lower, upper=upper, integrality=integer
        )
        return standardised(program).program


def times(weights, variables):
    """The weighted sum along the first axis."""
    return np.tensordot(weights, variables, 1)


def optimum_of(program):
    """By SciPy's HiGHS; infinite where there is no solution."""
    values = highs_optimum(program)
    return np.inf if values is None else program.objective(values)


SYMMETRIES = "none", "flags", "loads", "triangle", "first items", "first fixed"


def _grouping(s, items, groups, symmetry, sizes, used=None):
    x = s.new(items, groups)
    s.add(x.sum(axis=1), 1, 1)
    if symmetry in ("flags", "triangle") and used is not None:
        s.add(used[1:] - used[:-1])
    if symmetry == "loads":
        s.add(np.diff(times(sizes, x), axis=0))
    for item, group in itertools.product(range(items), range(1, groups)):
        if symmetry == "triangle" and group > item:
            s.bound(x[item, group], 0, 0)
        if symmetry == "first items":
            s.add(x[item, group] - x[:item, group - 1].sum(axis=0))
    if symmetry == "first fixed":
        s.add(x[0, 0], 1, 1)
    return x


def packing(seed, symmetry="none", dimensions=1, kinds=1, conflicts=0, barred=0, items=9, bins=6):
    s = Sketch(seed)
    sizes, used = s.rng.integers(15, 60, (dimensions, items)), s.new(bins)
    x, kind = _grouping(s, items, bins, symmetry, sizes[0], used), np.arange(bins) * kinds // bins
    for size in sizes:
        s.add(times(size, x) - (100 + 40 * kind)[:, None] * used)
    for one, other in (s.rng.choice(items, 2, replace=False) for _ in range(conflicts)):
        s.add(x[one] + x[other], upper=1)
    for item in range(barred):
        s.bound(x[item, item % bins], 0, 0)
    return s.minimise(times(10 + 3 * kind, used))


def colouring(seed, symmetry="none", by="edges", vertices=10, colours=6):
    s = Sketch(seed)
    used = s.new(colours)
    x = _grouping(s, vertices, colours, symmetry, np.ones(vertices), used)
    ring = [[vertex, (vertex + 1) % vertices] for vertex in range(vertices)]
    for clique in ring + [s.rng.choice(vertices, 3, replace=False) for _ in range(5)]:
        for members in [clique] if by == "cliques" else itertools.combinations(clique, 2):
            s.add(x[list(members)].sum(axis=0) - used * (by != "plain edges"), upper=by == "plain edges")
    if by == "plain edges":
        s.add(x - used)
    return s.minimise(used.sum(axis=0))


def machines(seed, symmetry="none", by="sums", jobs=9, count=3):
    s = Sketch(seed)
    durations = s.rng.integers(5, 40, jobs)
    loads = times(durations, _grouping(s, jobs, count, symmetry, durations))
    span = s.new(upper=1000) if by == "whole span" else s.amounts()
    if by == "load variables":
        own = s.amounts(count)
        s.add(loads - own, 0, 0)
        loads = own
    s.add(loads / (1 + np.arange(count) * (by == "speeds"))[:, None] - span)
    return s.minimise(span)


def roster(seed, cover="soft", people=4, days=12):
    """Two shifts, with rest rules, runs, hours in two rows, weekends, and a penalty for a lone working day."""
    s = Sketch(seed)
    x, weekends, lone = s.new(people, days, 2), s.new(people, 2), s.amounts(people, days - 2)
    works = x.sum(axis=2)
    s.add(works, upper=1)
    s.add(x[:, :-1, 1] + x[:, 1:, 0], upper=1)
    s.add(sum(works[:, back : days - 3 + back] for back in range(4)), upper=3)
    s.add(works[:, 1:-1] - works[:, :-2] - works[:, 2:] - lone)
    hours = (8 * x[:, :, 0] + 10 * x[:, :, 1]).sum(axis=1)
    s.add(hours, upper=s.rng.integers(56, 70, people))
    s.add(hours, 40, np.inf)
    s.add(works[:, [3, 10]] + works[:, [4, 11]] - 2 * weekends)
    s.add(weekends.sum(axis=1), upper=1)
    cost = times(s.rng.integers(0, 4, x.shape[:-1]).ravel(), x.reshape(-1, x.shape[-1])) + 2 * lone.sum(axis=(0, 1))
    if cover == "soft":
        under, over, need = s.new(days, 2, upper=9), s.new(days, 2, upper=9), s.rng.integers(1, 3, (days, 2))
        s.add(x.sum(axis=0) + under - over, need, need)
        cost += 20 * under.sum(axis=(0, 1)) + over.sum(axis=(0, 1))
    else:
        s.add(x.sum(axis=0), 1, np.inf)
    if cover == "fair":
        most, least = s.amounts(), s.amounts(lower=-np.inf)
        s.add([works.sum(axis=1) - most, least - works.sum(axis=1)])
        cost += 3 * (most - least)
    return s.minimise(cost)


def cutting(seed, widths=4, rolls=12):
    """Wide pieces, which the plain LP packs far better than any plan can."""
    s = Sketch(seed)
    pieces, used = s.new(widths, rolls, upper=np.inf), s.new(rolls)
    s.add(pieces.sum(axis=1), s.rng.integers(2, 5, widths), np.inf)
    s.add(times(s.rng.integers(34, 60, widths), pieces) - 100 * used)
    return s.minimise(used.sum(axis=0))


def _distances(s, count):
    points = s.rng.uniform(0, 100, (count, 2))
    return np.linalg.norm(points[:, None] - points, axis=2)


def centres(seed, places=14, p=3):
    s = Sketch(seed)
    serves, is_open, radius = s.new(places, places), s.new(places), s.amounts()
    s.add(serves.sum(axis=1), 1, 1)
    s.add(serves - is_open)
    s.add(is_open.sum(axis=0), p, p)
    s.add((_distances(s, places)[:, :, None] * serves).sum(axis=1) - radius)
    return s.minimise(radius)


def dispersion(seed, places=12, p=4):
    s = Sketch(seed)
    is_open, apart, distances = s.new(places), s.amounts(), _distances(s, places)
    s.add(is_open.sum(axis=0), p, p)
    for one, other in itertools.combinations(range(places), 2):
        s.add(apart + 200 * (is_open[one] + is_open[other]), upper=400 + distances[one, other])
    return s.minimise(-apart)


def layout(seed, size=4):
    """A permutation whose products are linearised, with costs of either sign."""
    s = Sketch(seed)
    x, cost = s.new(size, size), 0
    s.add([x.sum(axis=0), x.sum(axis=1)], 1, 1)
    for one, other in itertools.product(x[0], x[1:3].reshape(2 * size, -1)):
        both = s.amounts()
        s.add([both - one, both - other, one + other - both], upper=[0, 0, 1])
        cost = cost + s.rng.integers(-9, 10) * both
    return s.minimise(cost)


def near_miss(program, seed):
    """With one to three of its numbers changed, or terms added or dropped."""
    rng, matrix = np.random.default_rng(seed), program.matrix.toarray()
    cost, lower, upper, integer = (
        each.copy() for each in (program.cost, program.lower, program.upper, program.integer)
    )
    sides = np.array([program.row_lower, program.row_upper])
    for fault in rng.integers(9, size=rng.integers(1, 4)):
        row, column = rng.integers(program.height), rng.integers(program.size)
        entry = rng.choice(np.flatnonzero(program.matrix[[row]].toarray()))
        if fault < 3:
            matrix[row, entry] *= (0, -1, rng.choice([0.5, 2]))[fault]
        elif fault == 3:
            matrix[row, column] = rng.choice([-1, 1]) * np.abs(matrix[row]).max()
        elif fault == 4:
            sides[:, row] += rng.choice([-1, 1, 30])
        elif fault == 5:
            sides[rng.integers(2), row] = np.nan
        elif fault == 6:
            cost[column] = rng.choice([0, 5, -5 * np.isfinite(upper[column])])
        elif fault == 7:
            lower[column], upper[column] = [(0, 0), (1, 1), (0, 2), (-1, 1)][rng.integers(4)]
        else:
            integer[column] ^= True
    sides = np.where(np.isnan(sides), [[-np.inf], [np.inf]], sides)
    return standardised(
        Program.from_arrays(cost, matrix, *sides, lower=lower, upper=upper, integrality=integer)
    ).program


GROUPINGS = {
    **{f"packing, {each}": lambda seed, each=each: packing(seed, each) for each in SYMMETRIES},
    **{f"colouring, {each}": lambda seed, each=each: colouring(seed, each) for each in SYMMETRIES},
    **{f"machines, {each}": lambda seed, each=each: machines(seed, each) for each in SYMMETRIES if each != "flags"},
    **{f"colouring by {by}": lambda seed, by=by: colouring(seed, by=by) for by in ("cliques", "plain edges")},
    **{
        f"machines, {by}": lambda seed, by=by: machines(seed, by=by)
        for by in ("whole span", "load variables", "speeds")
    },
    "packing in two dimensions": lambda seed: packing(seed, dimensions=2),
    "packing in bins of three sizes": lambda seed: packing(seed, kinds=3),
    "packing with items barred from bins": lambda seed: packing(seed, barred=8),
    "packing with conflicts": lambda seed: packing(seed, "flags", conflicts=8),
}
BLOCKS = {"cutting": cutting} | {
    f"{each} roster": lambda seed, each=each: roster(seed, each) for each in ("soft", "hard", "fair")
}
OTHERS = {"centres": centres, "dispersion": dispersion, "layout": layout}
TOYS = GROUPINGS | BLOCKS | OTHERS
