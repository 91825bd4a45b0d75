"""Calls each kernel once, so that it is compiled and cached."""

import numpy as np

from matheur.analysis.analysis import Analysis
from matheur.core.program import Program
from matheur.structures.choices.walker import Walker


def warm() -> None:
    model = Analysis(
        Program.from_arrays([1, 2, 3], [[1, 1, 1], [2, 3, 4]], [1, 3], [1, 4], upper=1, integrality=1)
    ).choice_model
    assert model
    Walker(model, np.random.default_rng(0)).mend()
