import matheur
from tests.oracles import built


def test_repair_finds_a_solution_among_equations():
    result = matheur.solve(built("deliveries", customers=8), method="repair", workers=1, iterations=300)
    assert result.trace[0].source == "repair" and result.solution is not None
