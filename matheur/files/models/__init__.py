"""Reads an MPS or LP file into a Program."""

from matheur.core import limits
from matheur.core.conditions import Conditions
from matheur.core.errors import InputError
from matheur.core.program import Program
from matheur.files.models.lp import read_lp
from matheur.files.models.mps import read_mps
from matheur.files.text import PathLike, extension, read_text

_READERS = {".mps": read_mps, ".lp": read_lp}


def read_program(path: PathLike) -> tuple[Program, Conditions | None, list[str]]:
    """The program in an MPS or LP file, what else it asks, and notes on how it was read."""
    if extension(path) not in _READERS:
        raise InputError(f"{path}: a model file must end in .mps, .lp, .mps.gz, .lp.gz or .py")
    text = read_text(path, limits.MODEL_BYTES).replace("\u00a0", " ").replace("\u2212", "-")
    try:
        draft = _READERS[extension(path)](text)
        return *draft.finished(), draft.notes
    except InputError as error:
        raise InputError(f"{path}{', ' if str(error).startswith('line ') else ': '}{error}") from None
