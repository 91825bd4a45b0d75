import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import dijkstra

from matheur.analysis.analysis import Analysis
from matheur.mip.moves.neighbourhoods import distances
from tests.oracles import random_model


@given(st.integers(0, 10_000))
def test_regions_grow_along_the_shortest_paths(seed):
    program, rng = random_model(seed), np.random.default_rng(seed)
    joined = program.matrix.toarray() != 0
    graph = np.block([[np.zeros((program.size,) * 2), joined.T], [joined, np.zeros((program.height,) * 2)]])
    tolls, seeds = rng.uniform(1, 9, len(graph)), rng.integers(program.size, size=2)
    expected = dijkstra(graph * tolls[:, None], indices=seeds, min_only=True)
    assert distances(Analysis(program), seeds, tolls) == pytest.approx(np.minimum(expected, 1e9))
