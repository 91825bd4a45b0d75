"""Picks the front end for a user's model, and returns its translation."""

import importlib
import os
from typing import Any

from matheur.core.errors import InputError
from matheur.core.program import Program
from matheur.files.text import extension, naming
from matheur.frontends.from_file import built_by, read_model_file
from matheur.frontends.model import Model

# For each library, what only its models have. Pyomo's front end tells for itself.
_MARKS = {"pyomo": "__class__", "pulp": "addConstraint", "linopy": "add_variables", "highspy": "getModel"}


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
    # By its classes' modules, so that no library is imported for another's users.
    libraries = {kind.__module__.partition(".")[0] for kind in type(source).__mro__}
    for library, mark in _MARKS.items():
        if library in libraries and hasattr(source, mark):
            model: Model = importlib.import_module(f"matheur.frontends.from_{library}").translate(source, rows_to_come)
            return model
    if "cvxpy" in libraries:
        raise InputError("solve a CVXPY problem with problem.solve(solver=matheur.CvxpySolver())")
    kinds = "Pyomo's, PuLP's, linopy's, a Highs, a Program or a path"
    raise InputError(f"a model must be {kinds}, not {type(source).__name__}")
