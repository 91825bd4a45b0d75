import pytest

from matheur import InputError, knapsack


def test_bad_arrays_say_where():
    with pytest.raises(InputError, match="capacities at resource 1 is negative"):
        knapsack.Instance([1], [[1], [1]], [1, -1])
