"""Saves an answer although its file cannot be written just now, as on Windows while Excel has it open."""

import itertools
import os
import time
from collections.abc import Callable
from pathlib import Path

from matheur.core.errors import InputError
from matheur.files.text import PathLike, stem

_PAUSES = (0.05, 0.15, 0.0)  # seconds after each try; a virus scanner lets go of a new file within them


def failure_of(write: Callable[[PathLike], object], path: PathLike) -> str:
    """Writes, and returns why that failed, or an empty string."""
    try:
        write(path)
    except InputError as error:
        return str(error)
    except OSError as error:
        return f"{path}: cannot write the file: {error.strerror or error}"
    return ""


def save_somewhere(write: Callable[[PathLike], object], path: PathLike) -> str:
    """Tries `path` a few times, and then a new name beside it. Returns a note unless `path` was written."""
    for pause in _PAUSES:
        if not (failure := failure_of(write, path)):
            return ""
        time.sleep(pause)
    ending = Path(path).name.removeprefix(stem(path))
    names = (Path(path).with_name(f"{stem(path)}-{number}{ending}") for number in itertools.count(2))
    spare = next(name for name in names if not os.path.lexists(name))
    return f"{failure}; {'it was not saved' if failure_of(write, spare) else f'it was saved as {spare}'}"
