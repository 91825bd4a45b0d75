import math

import pytest

from matheur import InputError
from matheur.core.options import Options


@pytest.mark.parametrize("gap", [1, 1.0, 5, math.inf])
def test_a_gap_meant_as_a_percentage_is_refused(gap):
    with pytest.raises(InputError, match=r"0\.01 for 1%"):
        Options(gap=gap)


def test_any_fraction_is_a_gap():
    assert Options(gap=0.999).gap == 0.999
