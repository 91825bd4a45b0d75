import gzip
import math
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import matheur
from matheur import InputError
from matheur.frontends.translation import as_model
from tests.fuzzing import damaged
from tests.oracles import toy

MPS = """NAME toy
ROWS
 N cost
 G need
COLUMNS
 x cost 2 need 1
 y cost 3 need 1
RHS
 rhs need 4.5
BOUNDS
 UP b x 3
ENDATA
"""
LP = "Minimize\n cost: 2 x + 3 y\nSubject To\n need: x + y >= 4.5\nBounds\n x <= 3\nEnd\n"
REFUSED = {
    "coin_spec_sections.mps": "conic",
    **dict.fromkeys(
        ["highs_qcqp.lp", "highs_qjh.lp", "highs_qjh_quadobj.mps", "highs_qpunbounded.lp", "scip_tltr.mps"], "quadratic"
    ),
}
PUBLISHED = {
    "coin_afiro.mps": -464.753143,
    "coin_p0033.mps": 3089,
    "glpk_plan.lp": 296.216606,
    "glpk_plan.mps": 296.216606,
    "glpk_samp1.mps": 24.333333,
    "highs_comment.mps": -4,
    "highs_flugpl.mps": 1201500,
    "scip_gt2.mps": 21166,
}


def test_every_public_file_loads_or_is_refused_with_the_reason(data):
    for path in sorted((data / "formats").iterdir()):
        if path.name in REFUSED:
            with pytest.raises(InputError, match=rf"{path.name}, line \d+: .*{REFUSED[path.name]}"):
                as_model(path)
        else:
            assert as_model(path).program.size > 0


@pytest.mark.parametrize("name", PUBLISHED)
def test_public_files_reach_their_published_optima(data, name):
    assert matheur.solve(data / "formats" / name).objective == pytest.approx(PUBLISHED[name])


def test_odd_names_survive(data):
    assert "DEDO3 11" in as_model(data / "formats" / "scip_forplan_begin.mps").program.names
    assert as_model(data / "formats" / "highs_silly-names.mps").program.names == [
        "C0",
        "OBJSENSE",
        "RANGES",
        "RHS",
        "C1",
    ]


def test_a_sense_in_a_free_comment_is_pointed_out(data):
    path = data / "formats" / "glpk_murtagh.mps"
    assert "--maximize" in matheur.solve(path).notes[0]
    assert matheur.solve(path, maximize=True).objective == pytest.approx(126.057, abs=1e-3)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(("name", "text"), [("a.MPS", MPS), ("a.lp", LP), ("a.Lp.GZ", LP)])
def test_files_as_people_save_them(tmp_path, name, text, encoding):
    content = text.replace(" y", " café[1]").replace("\n", "\r\n").encode(encoding)
    (tmp_path / name).write_bytes(gzip.compress(content) if name.endswith("GZ") else content)
    assert matheur.solve(tmp_path / name).solution == {"x": 3, "café[1]": 1.5}


@pytest.mark.parametrize(
    ("kind", "old", "new", "message"),
    [
        ("lp", "x + y >= 4.5", "2 <= x + y >= 7", "line 4: a row must have"),
        ("lp", "x + y >= 4.5", "x >= y\n + 3", "line 4: a row must have"),
        ("lp", "x + y >= 4.5", "x >= 2 y z", "line 4"),
        ("lp", "4.5", "4,5", "line 4"),
        ("lp", "2 x + 3 y", "2 x 3 y", "line 2"),
        ("lp", "x <= 3", "2 x <= 3", "line 6"),
        ("lp", "End", "", "cut short"),
        ("mps", "4.5", "4,5", "line 9: .*point for decimals"),
        ("mps", "cost 3", "cost three", "line 7"),
        ("mps", "3 need", "3 nead", "line 7: .*nead"),
        ("mps", "b x", "b z", "line 11: .*'z'"),
        ("mps", "ENDATA", "", "cut short"),
    ],
)
def test_what_highs_would_misread_is_refused_at_its_line(tmp_path, kind, old, new, message):
    (tmp_path / f"a.{kind}").write_text((LP if kind == "lp" else MPS).replace(old, new))
    with pytest.raises(InputError, match=message):
        as_model(tmp_path / f"a.{kind}")


def test_solution_files_go_to_and_from_highs_and_scip(tmp_path):
    pyscipopt = pytest.importorskip("pyscipopt")
    model, ours = tmp_path / "a.mps", tmp_path / "a.sol"
    model.write_text(MPS)
    matheur.solve(model, solution_file=ours)
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(model))
    solution = scip.readSolFile(str(ours))
    assert scip.checkSol(solution) and scip.getSolObjVal(solution) == 10.5
    scip.writeSol(solution, str(tmp_path / "scip.sol"))
    code = (
        "import highspy; h = highspy.Highs(); h.silent(); h.readModel('a.mps'); h.readSolution('a.sol', 0);"
        "print(*h.getSolution().col_value); h.run(); h.writeSolution('highs.sol', 0)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True).split() == ["3.0", "1.5"]
    for name in ("scip.sol", "highs.sol"):
        assert matheur.check(model, tmp_path / name) == matheur.Check(10.5, ())


@settings(max_examples=150)
@given(data=st.data())
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.mps", MPS),
        ("a.lp", LP),
        ("a.sol", "=obj= 11\nx 3\ny 1\n"),
        ("a.json", '{"format_version": 1, "solution": {"x": 3}}'),
        ("a.csv", "variable,value\nx,3\ny,1\n"),
    ],
)
def test_a_damaged_file_is_read_or_refused_by_name(tmp_path, name, text, data):
    path = tmp_path / name
    path.write_text(data.draw(damaged(text)), encoding="utf-8")
    try:
        read = as_model(path) if name in ("a.mps", "a.lp") else matheur.check(toy(), path)
    except InputError as error:
        assert name in str(error)
    else:
        assert read is not None


@pytest.mark.parametrize(
    ("row", "terms", "sides"),
    [
        ("x + 5 >= 7", [1, 0], [2, math.inf]),
        ("2 <= x + y <= 7", [1, 1], [2, 7]),
        ("both: 7 >= 2 x\n - y + 1 >= -2", [2, -1], [-3, 6]),
        ("-inf <= x <= 3", [1, 0], [-math.inf, 3]),
        ("0 <= x - y <= 1e30", [1, -1], [0, math.inf]),
        ("3 x - 1 = x + y + 4", [2, -1], [5, 5]),
        ("4 <= x", [-1, 0], [-math.inf, -4]),
        ("1e-13 x + 0.0000000000002y >= 1e-14", [1e-13, 2e-13], [1e-14, math.inf]),
    ],
)
def test_an_lp_row_in_any_usual_form(tmp_path, row, terms, sides):
    (tmp_path / "m.lp").write_text(f"Minimize\n x + y\nSubject To\n x <= inf\n {row}\n y <= 9\n 1 <= y <= 8\nEnd\n")
    program = as_model(tmp_path / "m.lp").program
    assert program.matrix.toarray()[1:].tolist() == [terms, [0, 1], [0, 1]]
    assert [program.row_lower[1], program.row_upper[1]] == sides and program.row_upper[2:].tolist() == [9, 8]


@pytest.mark.parametrize(
    ("name", "text", "answer"),
    [
        ("m.lp", "Minimize\n x\nSubject To\n 1e-13 x >= 1\nBounds\n x <= 1e15\nEnd\n", 1e13),
        ("m.mps", "NAME\nROWS\n N z\n G a\nCOLUMNS\n x z 1 a 1E-13\nRHS\n r a 1\nENDATA\n", 1e13),
        ("m.lp", "Minimize\n x\nSubject To\n x >= 1\nBounds\n x >= 4\nSemi-continuous\n x\nEnd\n", 4),
        ("m.mps", "ROWS\n N z\n G a\nCOLUMNS\n x z 1 a 1\nRHS\n r a 1\nBOUNDS\n LO b x 4\n SC b x 1e30\nENDATA\n", 4),
    ],
)
def test_tiny_coefficients_and_endless_semi_continuity_in_files(tmp_path, name, text, answer):
    (tmp_path / name).write_text(text)
    result = matheur.solve(tmp_path / name)
    assert (result.status, result.objective, result.notes) == ("optimal", pytest.approx(answer), ())


@pytest.mark.parametrize("side", ["5;", "nan", "10kg", "50%", "1O", "10 kg"])
def test_a_slip_on_a_right_side_is_no_variable(tmp_path, side):
    (tmp_path / "m.lp").write_text(f"Minimize\n x + y\nSubject To\n x >= {side}\n y >= {side}\nEnd\n")
    with pytest.raises(InputError, match="line 4"):
        as_model(tmp_path / "m.lp")
