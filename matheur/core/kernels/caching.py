"""Keeps a kernel's machine code in matheur's cache.

Numba's own cache goes by the path of the source file, in some versions also by its time, and trusts what it reads.
"""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from numba.core.caching import IndexDataCacheFile, NullCache
from numba.core.compiler import CompileResult

from matheur.core.compiling import cache


class _Files(IndexDataCacheFile):
    """Numba's index and data files, each with a checksum after the pickle, where Numba does not look."""

    def _load_index(self) -> Any:
        try:
            return super()._load_index()
        except (OSError, ImportError, AttributeError):  # in use on Windows, or it names a tuple's class that has moved
            return {}

    @contextmanager
    def _open_for_write(self, filepath: str) -> Iterator[io.BytesIO]:
        content = io.BytesIO()
        yield content
        cache.write(Path(filepath), content.getvalue())


class KernelCache(NullCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._folder = function.__globals__["__package__"].removeprefix("matheur.")
        self._name = f"{function.__module__.rpartition('.')[2]}-{function.__name__}"
        # The folder's name stands for the sources, so the index needs no stamp of them.
        self._files = _Files(str(cache.cache_folder(self._folder)), self._name, source_stamp=None)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        cache.discard_damaged(self._folder, self._name)
        key = sig, target_context.codegen().magic_tuple()
        stored_key, code = self._files.load(key) or (None, ())
        # Two processes that save at once may give one file's name to different signatures.
        return CompileResult._rebuild(target_context, *code) if stored_key == key else None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if not cres.library.has_dynamic_globals:  # an address means nothing to another process
            key = sig, cres.codegen.magic_tuple()
            self._files.save(key, (key, cres._reduce()))
