"""Models from files: MPS and LP, and Python files that build one."""

import runpy
import sys
import traceback
from dataclasses import replace
from pathlib import Path
from typing import Any

from matheur.core.errors import InputError
from matheur.files.models import read_program
from matheur.files.text import PathLike, read_bytes
from matheur.frontends.model import Model, distinct_names


def read_model_file(path: PathLike) -> Model:
    program, conditions, notes = read_program(path)
    program = replace(program, row_names=distinct_names(program.row_names or ()))  # an LP file may repeat a label
    return Model(program, notes=notes, conditions=conditions)


def built_by(path: PathLike) -> Any:
    """Run a Python file, which may import its neighbours, and return what its `build()` returns."""
    read_bytes(path)
    folder = str(Path(path).absolute().parent)
    sys.path.insert(0, folder)
    try:
        build = runpy.run_path(str(path), run_name="matheur_model").get("build")
        if not callable(build):
            raise InputError(f"{path}: the file has no build() function")
        return build()
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        line = lines[-1] if lines else getattr(error, "lineno", None)
        raise InputError(f"{path}{f', line {line}' if line else ''}: {type(error).__name__}: {error}") from None
    finally:
        sys.path.remove(folder)


def maximizing(model: Model) -> Model:
    """The model with its sense set to maximise, whatever its file says."""
    notes = [note for note in model.notes if "--maximize" not in note]
    return replace(model, program=replace(model.program, maximize=True), notes=notes)
