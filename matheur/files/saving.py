"""Leaves under an output's name this run's answer or nothing, and says so where that cannot be done."""

import contextlib
import itertools
import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from matheur.core.errors import InputError
from matheur.files.text import PathLike, cannot_write, stem

_PAUSES = (0.05, 0.15, 0.0)  # seconds after each try; a virus scanner lets go of a new file within them


class Saved(NamedTuple):
    place: PathLike | None  # None if it is nowhere
    note: str = ""  # unless it is where it was asked for


def failure_of(write: Callable[[PathLike], object], path: PathLike) -> str:
    """Writes, and returns why that failed, or an empty string."""
    try:
        write(path)
    except InputError as error:
        return str(error)
    except OSError as error:
        return cannot_write(path, error)
    return ""


def saved(write: Callable[[PathLike], object], path: PathLike) -> Saved:
    """Tries `path` a few times, and then a new name beside it, as is needed on Windows while Excel has it open."""
    for pause in _PAUSES:
        if not (failure := failure_of(write, path)):
            return Saved(path)
        time.sleep(pause)
    if os.path.isfile(path) or not os.path.exists(path):  # nothing belongs beside a device
        if not failure_of(write, spare := _free_name(path)):
            return Saved(spare, f"{failure}; it was saved as {spare}")
        with contextlib.suppress(OSError):
            spare.unlink()
    return Saved(None, f"{failure}; it was not saved")


def save_somewhere(write: Callable[[PathLike], object], path: PathLike) -> str:
    """Returns a note unless `path` was written."""
    return saved(write, path).note


def has_content(path: PathLike) -> bool:
    return os.path.isfile(path) and os.path.getsize(path) > 0


def set_aside(path: PathLike) -> str:
    """For a run with no solution: renames an earlier run's file, lest it pass for this one's. Returns a note if so."""
    if not has_content(path):
        return ""
    target = os.path.realpath(path) if os.path.islink(path) else path
    try:
        os.rename(target, spare := _free_name(target, "-old"))
    except OSError as error:
        return f"{path} is not from this run, which has no solution; it could not be moved: {error.strerror}"
    return f"this run has no solution, so the earlier {path} was moved to {spare}"


def _free_name(path: PathLike, mark: str = "") -> Path:
    """The first of plan.csv, plan-2.csv and so on that is neither taken nor `path`, with `mark` after the stem."""
    ending = Path(path).name.removeprefix(stem(path))
    marks = itertools.chain(filter(None, [mark]), (f"{mark}-{number}" for number in itertools.count(2)))
    names = (Path(path).with_name(f"{stem(path)}{each}{ending}") for each in marks)
    return next(name for name in names if not os.path.lexists(name))
