import numpy as np
import pytest

from matheur import gap
from matheur.core.errors import InputError


@pytest.mark.parametrize(
    "arrays",
    [
        ([[1, 2]], [[1]], [1]),
        ([[1]], [[1]], [1, 2]),
        ([[np.nan]], [[1]], [1]),
        ([[-np.inf]], [[1]], [1]),
        ([[1]], [[-1]], [1]),
        ([[1e30]], [[1]], [1]),
        ([[]], [[]], [1]),
    ],
)
def test_bad_arrays_are_refused(arrays):
    with pytest.raises(InputError):
        gap.Instance(*arrays)
