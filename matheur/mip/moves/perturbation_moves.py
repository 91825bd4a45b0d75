"""The moves that Wedelin's cost perturbation solves. They free far more of a solution than a tree search could."""

import numpy as np

from matheur.core.arrays import smallest
from matheur.mip.moves import neighbourhoods
from matheur.mip.moves.improver import Improver, Move, Moved
from matheur.mip.moves.neighbourhoods import View
from matheur.mip.subsolvers.perturbed_sub_mip import perturb_costs


def _move(least: float, most: float) -> Move:
    """It undoes a share of the solution's nonzeros, from `least` to `most`, and frees all zeros."""

    def move(improver: Improver, name: str, view: View) -> Moved | None:
        if view.root is None:
            return None
        chosen = view.nonzeros
        count = int(len(chosen) * (1 - view.rng.uniform(least, most)))
        kept = chosen[smallest(-neighbourhoods.region(view)[chosen], count)] if count else chosen[:0]
        free = np.setdiff1d(np.arange(view.program.size), kept, assume_unique=True)
        return Moved(perturb_costs(improver.lane, view.root, free, view.x, improver.seconds).found)

    return move


PERTURBATION_MOVES: dict[str, Move] = {"whole": _move(1.0, 1.0), "half": _move(0.45, 0.8), "third": _move(0.2, 0.45)}
