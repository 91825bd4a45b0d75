import pytest

import matheur
from tests.oracles import toy


@pytest.mark.parametrize(
    ("start", "said"), [({"x": 1}, "no value for 1 of 2"), ({"x": 3, "y": 3}, "r0 is broken by 2")]
)
def test_a_partial_or_infeasible_start_is_mended_and_reported(start, said):
    result = matheur.solve(toy(), start=start, workers=1)
    assert result.trace[0].source == "start" and result.objective == 11
    assert said in result.notes[0] and "completed or repaired" in result.notes[1]
