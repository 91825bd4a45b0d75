"""SOS sets, indicators, products and lazy sections, as other programs write them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import matheur
from matheur import InputError
from matheur.frontends.translation import as_model
from tests.fuzzing import damaged

LP = (
    "Maximize\n 3 x + y + 2 z + b{}\nSubject To\n r: x + y + z <= 30\n{}"
    "Bounds\n x <= 9\n y <= 9\n z <= 9\nBinary\n b\n{}End\n"
)
MPS = (
    "OBJSENSE\n MAX\nROWS\n N goal\n L r\n{}"
    "COLUMNS\n x goal 3 r 1\n y goal 1 r 1\n z goal 2 r 1\n b goal 1\nRHS\n rhs r {}\n"
    "BOUNDS\n UP u x 9\n UP u y 9\n UP u z 9\n BV u b\n{}ENDATA\n"
)
MARKED = MPS.replace(" x goal", " S2 s 'MARKER' 'SOSORG'\n x goal").replace(" b goal", " s 'MARKER' 'SOSEND'\n b goal")
FILES = [
    ("lp", LP.format("", "", "SOS\n one: S1 :: x:1 y:2 z:3\n"), 28),
    ("lp", LP.format("", "", "SOS\nS2::\n x: 1\n z: 2\n y: 3\n"), 46),
    ("lp", LP.format("", " b = 1 -> - x >= -2\n off: b = 0 -> x + y\n + z = 1\n", ""), 34),
    ("lp", LP.format(" - [ 4 b * x + 2 b ^ 2 ] / 2", " [ b * y ] >= 1\n", ""), 36),
    ("lp", LP.format("", " q: x - [b*y] <= 0\n y <= 4 + [ 0.5 b * z ]\n", ""), 53),
    ("lp", LP.format("", "Lazy Constraints\n late: x <= 1\n", ""), 31),
    ("mps", MPS.format("", 30, "SOS\n S1 SOS one 1\n one x 1\n one y 2\n one z 3\n"), 28),
    ("mps", MPS.format("", 30, "SOS\n S2 SOS\n x:1\n z:2\n y:3\n"), 46),
    ("mps", MARKED.format("", 30, ""), 37),
    ("mps", MPS.format("", 1, "INDICATORS\n IF r b 1\n"), 54),
    ("mps", MPS.format("", 30, "QUADOBJ\n b x 1\n b b 4\n"), 66),
    ("mps", MPS.format("", 30, "QMATRIX\n b x 1\n x b 1\n b b 4\n"), 66),
    ("mps", MPS.format("", 9, "QCMATRIX r\n b y -0.5\n y b -0.5\n"), 37),
    ("mps", MPS.format("LAZYCONS\n L late\n", 30, "").replace(" b goal 1", " b goal 1 late 1"), 54),
]


@pytest.mark.parametrize(("kind", "text", "optimum"), FILES)
def test_each_form_has_its_optimum(tmp_path, kind, text, optimum):
    (path := tmp_path / f"m.{kind}").write_text(text)
    result = matheur.solve(path, solution_file=tmp_path / "s.sol")
    assert result.objective == pytest.approx(optimum) and sorted(result.solution) == list("bxyz")
    assert matheur.check(path, tmp_path / "s.sol").objective == pytest.approx(optimum)


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        ("lp", LP.format("", "", "SOS\n s: S1:: x:1 w:2\n"), "line 12: 'w' is not a variable"),
        ("lp", LP.format("", "", "SOS\n s: S1:: x:1 y\n"), "line 12: an SOS set must have a form"),
        ("lp", LP.format("", "", "SOS\n s: S1:: x:1 x:2\n"), "s holds a variable twice"),
        ("lp", LP.format("", " c: x = 1 -> y <= 2\n", ""), "constraint c depends on x, not a binary"),
        ("lp", LP.format("", " c: b = 1 <-> y <= 2\n", ""), "line 5"),
        ("lp", LP.format("", " c: [ b * x y ] <= 2\n", ""), "line 5: a quadratic term must"),
        ("lp", LP.format("", " c: [ x * y ] <= 2\n", ""), r"line 5: constraint c is quadratic, and in x \* y neither"),
        ("lp", LP.format("", " c: b * x <= 2\n", ""), "line 5"),
        ("mps", MPS.format("", 1, "INDICATORS\n IF q b 1\n"), "line 19: 'q' is not a constraint"),
        ("mps", MPS.format("", 1, "INDICATORS\n IF r b 2\n"), "line 19: .* of the INDICATORS section"),
        ("mps", MPS.format("", 1, "QUADOBJ\n b x 1,5\n"), "line 19"),
    ],
)
def test_a_slip_is_refused_by_its_place(tmp_path, kind, text, cause):
    (path := tmp_path / f"m.{kind}").write_text(text)
    with pytest.raises(InputError, match=cause):
        as_model(path)


@given(st.sampled_from(FILES), st.data())
def test_a_damaged_file_is_read_or_refused_by_name(tmp_path_factory, file, data):
    (path := tmp_path_factory.mktemp("damaged") / f"m.{file[0]}").write_text(data.draw(damaged(file[1])), "utf-8")
    try:
        assert as_model(path).program.size
    except InputError as error:
        assert str(path) in str(error)
