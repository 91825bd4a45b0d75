"""Picks the front end for a user's model, and returns its translation."""

import importlib
import os
from types import ModuleType
from typing import Any

from matheur.core.errors import InputError, require
from matheur.core.program import Program
from matheur.core.result import Result
from matheur.files.text import extension, naming
from matheur.frontends.from_file import built_by, read_model_file
from matheur.frontends.model import Model, Values

# For each library, what only its models have. Pyomo's front end tells for itself.
_MARKS = {"pyomo": "__class__", "pulp": "addConstraint", "linopy": "add_variables", "highspy": "getModel"}
# For libraries with no front end, the lines that solve a model from its file.
_FROM_MPS = 'result = matheur.solve("model.mps")'
_EXPORTS = {
    "ortools.linear_solver.pywraplp": "import pathlib; "
    f'pathlib.Path("model.mps").write_text(solver.ExportModelAsMpsFormat(False, False)); {_FROM_MPS}',
    "mip": 'model.write("model.lp"); result = matheur.solve("model.lp")'
    "  # with CBC, the file negates a maximised objective, and leaves out its constant",
    "gurobipy": f'model.write("model.mps"); {_FROM_MPS}',
    "pyscipopt": f'model.writeProblem("model.mps"); {_FROM_MPS}',
}


def as_model(source: Any, rows_to_come: bool = False) -> Model:
    """With `rows_to_come`, lazy constraints may yet use any variable."""
    if isinstance(source, Model):
        return source
    if isinstance(source, Program):
        return Model(source.checked())
    if isinstance(source, str | os.PathLike):
        if extension(source) != ".py":
            return read_model_file(source)
        with naming(source):
            return as_model(built_by(source), rows_to_come)
    if front_end := _front_end(source):
        model: Model = front_end.translate(source, rows_to_come)
        return model
    if _is_from("cvxpy", source):
        raise InputError("solve a CVXPY problem with problem.solve(solver=matheur.CvxpySolver())")
    for library, lines in _EXPORTS.items():
        require(not _is_from(library, source), f"export this model, and solve the file: {lines}")
    kinds = "Pyomo's, PuLP's, linopy's, a Highs, a Program or a path"
    raise InputError(f"a model must be {kinds}, not {type(source).__name__}")


def load_no_solution(source: Any, result: Result[Values]) -> None:
    """For a solve that ended before its model was translated, and must leave no earlier answer in it either."""
    if front_end := _front_end(source):
        front_end.load_no_solution(source, result)


def _front_end(source: Any) -> ModuleType | None:
    for library, mark in _MARKS.items():
        if _is_from(library, source) and hasattr(source, mark):
            return importlib.import_module(f"matheur.frontends.from_{library}")
    return None


def _is_from(library: str, source: Any) -> bool:
    """By its classes' modules, so that no library is imported for another's users."""
    return any(f"{kind.__module__}.".startswith(f"{library}.") for kind in type(source).__mro__)
