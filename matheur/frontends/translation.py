"""Picks the front end for a user's model, and returns its translation."""

import importlib
import os
from typing import Any

from matheur.core.errors import InputError
from matheur.core.program import Program
from matheur.files.text import extension, naming
from matheur.frontends.from_file import built_by, read_model_file
from matheur.frontends.model import Model


def as_model(source: Any) -> Model:
    if isinstance(source, Model):
        return source
    if isinstance(source, Program):
        return Model(source.checked())
    if isinstance(source, str | os.PathLike):
        if extension(source) != ".py":
            return read_model_file(source)
        with naming(source):
            return as_model(built_by(source))
    # By its classes' modules, so that neither library is imported for the other's users.
    libraries = {kind.__module__.partition(".")[0] for kind in type(source).__mro__}
    if "pyomo" in libraries or ("pulp" in libraries and hasattr(source, "addConstraint")):
        front_end = importlib.import_module(f"matheur.frontends.from_{'pyomo' if 'pyomo' in libraries else 'pulp'}")
        model: Model = front_end.translate(source)
        return model
    raise InputError(f"a model must be Pyomo's, PuLP's, a Program or a path, not {type(source).__name__}")
