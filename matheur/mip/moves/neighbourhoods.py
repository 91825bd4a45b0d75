"""Neighbourhoods. Each ranks the variables, and the search frees the integers that rank lowest."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from matheur.analysis.analysis import Analysis
from matheur.core.arrays import Array, weighted_pick
from matheur.core.program import Program
from matheur.mip.subsolvers.root_lp import Relaxation
from matheur.search.pool import Member

_DIFFERENT = 1e-3  # from the LP's value; a first-order estimate is no more exact than this
_LEAST_NOISE = 0.3  # the smallest random factor on a price or a toll, so that no two calls free the same variables
_TOLL_POWER = 0.7  # on a row's or column's length: under 1, so that long ones are dear but still crossed
_SLACK_TOLL = 10.0  # the factor on a row with slack, which passes on no change
_SEED_COUNTS = (1, 1, 2, 4)  # of a region: mostly one, but far-apart parts must sometimes trade
_COSTLY_SEED_COUNTS = (1, 2, 4)  # more often several, since one costly variable seldom goes without another
_FEW_PRICED = 0.3  # the share of the integers up to which all that carry a cost can be freed at once
_SPARSE_SOLUTION = 0.4  # the share of nonzero integers up to which a solution is a choice of few from many


@dataclass(frozen=True)
class View:
    """What a neighbourhood may look at."""

    program: Program
    x: Array  # the solution to improve
    root: Relaxation | None
    members: tuple[Member, ...]
    analysis: Analysis
    rng: np.random.Generator
    share: float  # of the integers, that will be freed

    def noise(self) -> Array:
        return self.rng.random(self.program.size)

    @property
    def nonzeros(self) -> Array:
        chosen = np.flatnonzero(self.program.integer & (self.x != 0))
        return chosen if chosen.size else self.program.integers


Ranking = Callable[[View], Array | None]  # None where the neighbourhood does not apply


def _prices(view: View) -> Array:
    """Reduced costs as noisy ranks from 0 to 1; 0 where the solution and the LP differ."""
    assert view.root
    sizes = np.abs(view.root.reduced_costs) * view.rng.uniform(_LEAST_NOISE, 1.0, view.program.size)
    ranks = np.empty(view.program.size)
    ranks[np.argsort(sizes + 1e-9 * view.noise())] = np.linspace(0, 1, view.program.size)
    return ranks


def rins(view: View) -> Array | None:
    """Danna, Rothberg and Le Pape (2005): where the solution and the LP differ."""
    if view.root is None:
        return None
    return _within(view, np.abs(view.x - view.root.values) > _DIFFERENT)


def rens(view: View) -> Array | None:
    """Berthold (2014): what the LP leaves fractional, widened by reduced cost. The rest take the LP's values."""
    if view.root is None:
        return None
    return _prices(view) - (np.abs(view.root.values - np.round(view.root.values)) > 1e-6)


def core(view: View) -> Array | None:
    if view.root is None:
        return None
    return np.where(np.abs(view.x - view.root.values) > _DIFFERENT, 0.2 * view.share * view.noise(), _prices(view))


def crossover(view: View) -> Array | None:
    """Rothberg (2007): where members of the pool differ."""
    if len(view.members) < 2:
        return None
    others = view.rng.permutation(len(view.members))[: view.rng.integers(2, 6)]
    differ = np.any([view.members[other].vector != view.x for other in others], axis=0) & view.program.integer
    return _within(view, differ) if differ.any() else None


def _within(view: View, preferred: Array) -> Array:
    """The preferred variables first, as one region if they are too many; then their surroundings."""
    seeds = np.flatnonzero(preferred & view.program.integer)
    if len(seeds) > view.share * len(view.program.integers):
        return _region(view, view.rng.choice(seeds, 1)) + 1e10 * ~preferred
    filling = (
        _prices(view) if view.root and view.rng.random() < 0.5 else _region(view, view.rng.choice(view.nonzeros, 1))
    )
    return np.where(preferred, -1.0, filling)


def _tolls(view: View) -> Array:
    """Long rows and long columns tie their members only loosely."""
    lengths = np.append(view.analysis.column_lengths, view.analysis.rows.lengths)
    return (1.0 + lengths) ** _TOLL_POWER * view.rng.uniform(_LEAST_NOISE, 1.0, len(lengths))


def distances(analysis: Analysis, seeds: Array, tolls: Array) -> Array:
    """From the nearest seed to each variable and row, where passing through one costs its toll."""
    from matheur.mip.moves.kernels.shortest_paths import UNREACHED, spread

    found = np.full(len(tolls), UNREACHED)
    spread(*analysis.graph, tolls, np.unique(seeds).astype(np.int64), found)
    return found


def _region(view: View, seeds: Array, tolls: Array | None = None) -> Array:
    tolls = _tolls(view) if tolls is None else tolls
    return distances(view.analysis, seeds, tolls)[: view.program.size] + 1e-3 * view.noise()


def region(view: View) -> Array:
    """Grown along short rows from a few nonzero variables."""
    return _region(view, view.rng.choice(view.nonzeros, view.rng.choice(_SEED_COUNTS)))


def _costly_seeds(view: View) -> Array | None:
    """Variables drawn by the cost that they carry beyond the LP's."""
    program = view.program
    cheapest = view.root.values if view.root else np.clip(0.0, program.lower, program.upper)
    excess = np.maximum(0.0, program.cost * (view.x - cheapest))
    if not excess.any():
        return None
    return weighted_pick(view.rng, excess, min(int(np.count_nonzero(excess)), view.rng.choice(_COSTLY_SEED_COUNTS)))


def costly(view: View) -> Array | None:
    """Grown along tight rows from the variables that carry the cost."""
    program, x, seeds = view.program, view.x, _costly_seeds(view)
    if seeds is None:
        return None
    activity, tolls = program.matrix @ x, _tolls(view)
    tight = np.minimum(activity - program.row_lower, program.row_upper - activity) < 1e-6
    tolls[program.size :] *= np.where(tight, 1.0, _SLACK_TOLL)
    return _region(view, seeds, tolls)


def rows(view: View) -> Array:
    """All variables of some rows, taken at random among the equations or among all."""
    program = view.program
    ranks = view.rng.random(program.height) * (1 + view.analysis.rows.lengths / max(1.0, view.share * program.size))
    if view.rng.random() < 0.5:
        ranks += 10.0 * (program.row_lower != program.row_upper)
    return np.minimum(view.analysis.least_over_rows(ranks), 1e9) + 1e-9 * view.noise()


def stars(view: View) -> Array | None:
    """All integers that share a row with some continuous variables: in a schedule, all that places a few jobs."""
    program, analysis = view.program, view.analysis
    centres = ~program.integer & (analysis.column_lengths > 0)
    if centres.sum() < 4:
        return None
    centres &= analysis.column_lengths <= 3 * np.median(analysis.column_lengths[centres])
    ranks = view.noise()
    if view.rng.random() < 0.5:  # those of like value, which in a schedule is a window of time
        ranks = np.abs(view.x - view.x[view.rng.choice(np.flatnonzero(centres))]) + 1e-6 * ranks
    row_ranks = analysis.least_over_columns(np.where(centres, ranks, np.inf))
    return np.minimum(analysis.least_over_rows(row_ranks), 1e18) + 1e-12 * view.noise()


def window(view: View) -> Array:
    """Runs of neighbours in the model's own order, which mostly follows its indices."""
    integers = view.program.integers
    places = np.zeros(view.program.size)
    centres = view.rng.integers(len(integers), size=view.rng.choice([1, 2, 4]))
    places[integers] = np.abs(np.arange(len(integers))[:, None] - centres).min(axis=1)
    return places


def index_sets(view: View) -> Array | None:
    """Some members of one of the modeler's index sets: a few machines, or a window of periods."""
    if not view.analysis.axes:
        return None
    axis = view.analysis.axes[view.rng.integers(len(view.analysis.axes))]
    count = axis.max() + 1
    window = np.abs(np.arange(count) - view.rng.uniform(0, count - 1))
    ranks = window if view.rng.random() < 0.5 else view.rng.permutation(count).astype(np.float64)
    # Variables without this index go with those that they share rows with.
    known = np.where(axis >= 0, ranks[axis], np.inf)
    near = view.analysis.least_over_rows(view.analysis.least_over_columns(known))
    return np.where(axis >= 0, known, np.minimum(near, count)) + 0.5 * view.noise()


def priced(view: View) -> Array | None:
    """Where few integers carry a cost: all of those, so that any change among the others can pay at once."""
    carriers = view.analysis.decisions & (view.analysis.definitions.substituted.cost != 0)
    if not 0 < carriers.sum() <= _FEW_PRICED * len(view.program.integers):
        return None
    return np.where(carriers, -np.inf, window(view) if view.rng.random() < 0.3 else region(view))


def reinsert(view: View) -> Array | None:
    """Take out some nonzeros, and free the zeros that could then step in."""
    program, analysis, x = view.program, view.analysis, view.x
    nonzeros = view.nonzeros
    if len(nonzeros) > _SPARSE_SOLUTION * len(program.integers):
        return None
    closeness = region(view)[nonzeros] if view.rng.random() < 0.7 else view.rng.random(len(nonzeros))
    ranks = np.full(program.size, np.inf)
    ranks[nonzeros[np.argsort(closeness)]] = np.linspace(0, 1, len(nonzeros))
    # A row is open once the first of its nonzeros is out, and a zero is of use when most of its rows are open.
    opened = analysis.least_over_columns(ranks)
    counted = np.isfinite(opened) / np.maximum(1.0, analysis.rows.pattern @ (x != 0))
    weights = analysis.rows.pattern.T @ counted
    usable = (analysis.rows.pattern.T @ (np.where(counted > 0, opened, 0.0) * counted)) / np.maximum(weights, 1e-12)
    usable = np.where(weights > 0, usable, view.noise()) + 1e-6 * view.noise()
    if view.root and view.rng.random() < 0.7:
        usable += _prices(view)
    limit = np.quantile(usable[program.integers], min(1.0, view.share))
    taken = np.isfinite(ranks) & (ranks <= max(min(1.5 * limit, 3 * view.share**0.5), 3 / len(nonzeros)))
    return np.where(np.isfinite(ranks), np.where(taken, -1.0, 1e9), usable)


RANKINGS: dict[str, Ranking] = {
    "rins": rins,
    "rens": rens,
    "core": core,
    "crossover": crossover,
    "region": region,
    "costly": costly,
    "rows": rows,
    "stars": stars,
    "window": window,
    "index-sets": index_sets,
    "priced": priced,
    "reinsert": reinsert,
}
