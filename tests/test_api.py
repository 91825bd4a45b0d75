import matheur
from tests.oracles import scip_answer, toy


def test_check_names_each_fault(tmp_path):
    assert matheur.check(toy(), {"x": 4, "y": 0.5}).faults == (
        "y = 0.5 is not a whole number",
        "constraint r0 is broken by 0.5",
        "constraint r1 is broken by 1",
    )
    (tmp_path / "a.sol").write_text("=obj= 12\nx 3\n")
    assert "states an objective of 12" in matheur.check(toy(), tmp_path / "a.sol").faults[0]
    assert scip_answer(toy()) == ("optimal", matheur.check(toy(), [3, 1]).objective)
