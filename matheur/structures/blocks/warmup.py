"""Calls each kernel once, so that it is compiled and cached."""

import numpy as np

from matheur.analysis.analysis import Analysis
from matheur.core.program import Program
from matheur.evaluation.evaluator import new_evaluator
from matheur.structures.blocks.detect import detect
from matheur.structures.blocks.diagrams import diagrams_of
from matheur.structures.blocks.master import Master


def warm() -> None:
    """On four knapsacks that share three items."""
    matrix = np.vstack([np.kron(np.eye(4), [2, 3, 4]), np.kron(np.ones(4), np.eye(3))])
    program = Program.from_arrays(-np.ones(12), matrix, row_upper=[5] * 4 + [1] * 3, upper=1, integrality=1)
    layout = detect(Analysis(program))
    assert layout
    diagrams = diagrams_of(layout, bool)
    assert diagrams
    master = Master(layout.model, diagrams)
    master.iterate(master.blocks, 1, 1, 1)
    master.hold(master.blocks, 0 * master.blocks)
    master.value()
    master.regrets()
    sum(master.bound_terms(1, 1))
    new_evaluator(layout.model)
