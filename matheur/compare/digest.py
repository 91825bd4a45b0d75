"""Hashes of instances and functions that are the same in every process."""

import dataclasses
import functools
import hashlib
import inspect
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from matheur.files.inputs import InputFiles
from matheur.files.tables.report import Reading

_DEEPEST = 8


def digest(thing: Any) -> str:
    summary = hashlib.sha256()
    for piece in _pieces(thing, _DEEPEST):
        summary.update(len(piece).to_bytes(8) + piece)
    return summary.hexdigest()[:24]


def _pieces(thing: Any, depth: int) -> Iterator[bytes]:
    if isinstance(thing, bytes):
        yield thing
    elif isinstance(thing, np.ndarray) and thing.dtype != object:
        yield from (f"{thing.dtype}{thing.shape}".encode(), thing.tobytes())
    elif thing is None or isinstance(thing, str | int | float | np.generic):
        yield repr(thing).encode()
    elif depth:
        yield type(thing).__name__.encode()
        for part in _parts(thing):
            yield from _pieces(part, depth - 1)


def _parts(thing: Any) -> list[Any]:
    if sparse.issparse(thing):
        return [thing.shape, thing.indptr, thing.indices, thing.data]
    if isinstance(thing, Mapping):
        return sorted(thing.items(), key=lambda item: str(item[0]))
    if isinstance(thing, Sequence | np.ndarray):
        return list(thing)
    if isinstance(thing, set | frozenset):
        return sorted(map(repr, thing))
    if isinstance(thing, functools.partial):
        return [thing.func, thing.args, thing.keywords]
    if inspect.iscode(thing):
        return [thing.co_code, thing.co_consts, thing.co_names]
    if inspect.isfunction(thing):
        cells = [cell.cell_contents for cell in thing.__closure__ or ()]
        used = [thing.__globals__.get(name) for name in thing.__code__.co_names]
        constants = [value for value in used if isinstance(value, str | int | float | tuple)]
        return [thing.__code__, thing.__defaults__, thing.__kwdefaults__, cells, constants]
    if inspect.ismodule(thing) or inspect.isclass(thing):
        return [thing.__name__]
    if dataclasses.is_dataclass(thing):
        return [getattr(thing, field.name) for field in dataclasses.fields(thing)]
    cached = {
        name for name in dir(type(thing)) if isinstance(getattr(type(thing), name, None), functools.cached_property)
    }
    own = getattr(thing, "__dict__", {}).items()
    return [(name, value) for name, value in own if name not in cached and not isinstance(value, Reading | InputFiles)]
