"""Remembers which files an instance was read from, so that no output takes their place."""

import functools
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import ParamSpec, TypeVar

from matheur.core.errors import InputError

A = ParamSpec("A")
T = TypeVar("T")


class InputFiles(list[str]):
    """Real paths, which outlast a change of the working folder."""


_recordings: ContextVar[tuple[InputFiles, ...]] = ContextVar("recordings", default=())


@contextmanager
def recording() -> Iterator[InputFiles]:
    """Gathers the files that this thread reads inside the block."""
    token = _recordings.set((*_recordings.get(), files := InputFiles()))
    try:
        yield files
    finally:
        _recordings.reset(token)


def record(path: str | os.PathLike[str]) -> None:
    for files in _recordings.get():
        files.append(os.path.realpath(path))


def remembering_files(read: Callable[A, T]) -> Callable[A, T]:
    """Makes a reader leave on its instance the files that it opened, for `files_of`."""

    @functools.wraps(read)
    def reading(*arguments: A.args, **keywords: A.kwargs) -> T:
        with recording() as files:
            instance = read(*arguments, **keywords)
        vars(instance)["_input_files"] = files
        return instance

    return reading


def files_of(instance: object) -> list[str]:
    return getattr(instance, "_input_files", [])


def is_same_file(one: str | os.PathLike[str], other: str | os.PathLike[str]) -> bool:
    """Under any name or link, and even if it is yet to be written. A terminal or a pipe has no content to lose."""
    try:
        return os.path.samefile(one, other) and os.path.isfile(one)
    except OSError:
        return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))


def refuse_to_overwrite(inputs: Iterable[str | os.PathLike[str]], output: str | os.PathLike[str]) -> None:
    if any(is_same_file(each, output) for each in inputs):
        raise InputError(f"{output}: the input is read from this file, so an output needs a file of its own")
