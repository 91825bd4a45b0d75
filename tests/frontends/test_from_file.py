import pytest

import matheur
from matheur import InputError


def test_a_python_models_error_names_its_line(tmp_path):
    (tmp_path / "m.py").write_text("def build():\n    return 1 / 0\n")
    with pytest.raises(InputError, match=r"m\.py, line 2: ZeroDivisionError"):
        matheur.solve(tmp_path / "m.py")
