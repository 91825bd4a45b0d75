"""Calls each kernel of `mip` once, so that it is compiled and cached."""

import numpy as np

from matheur.analysis.analysis import Analysis
from matheur.core.program import Program
from matheur.mip.moves.neighbourhoods import distances
from matheur.mip.subsolvers.complement_search import ComplementSearch, Phase
from matheur.mip.subsolvers.cost_perturbation import CostPerturbation
from matheur.mip.subsolvers.first_order import FirstOrderLp
from matheur.mip.subsolvers.propagation.learning_search import LearningSearch
from matheur.mip.subsolvers.propagation.propagator import Propagator, one_sided
from matheur.mip.subsolvers.row_weighting import RowWeighting
from matheur.mip.subsolvers.tree_search import TreeSearch

_TOY = Program.from_arrays([-1, -2], [[1, 1]], row_upper=1, upper=1, integrality=1)


def warm() -> None:
    """The tree search alone takes as long to compile as all the rest."""
    TreeSearch(_TOY, np.random.default_rng(0)).solve(np.arange(2), np.zeros(2), np.inf, 0.01)


def warm_aside() -> None:
    """Propagation comes last, when the tree search has left some of its kernels in the cache."""
    rng = np.random.default_rng(0)
    distances(Analysis(_TOY), np.arange(1), np.ones(3))
    FirstOrderLp(_TOY).advance()
    ComplementSearch(_TOY, np.zeros(2), np.arange(2), np.zeros(2), -np.inf, Phase(), rng).advance(0)
    CostPerturbation(_TOY, np.zeros(2), np.zeros(1), 0.01, rng).advance()
    walker = RowWeighting(_TOY, np.zeros(2), rng)
    walker.advance(100)
    walker.flip_towards(np.ones(2))
    rows = one_sided(_TOY, _TOY.integer)
    Propagator(rows).fix_all(np.arange(2), np.ones(2), 1, 0.01)
    learning = LearningSearch(rows)
    learning.ask_below(0.0)
    learning.advance(0.01)
    learning.forbid(np.ones(2), np.arange(1), np.arange(0))
