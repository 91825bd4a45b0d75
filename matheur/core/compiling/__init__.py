"""Compiling a package's kernels once per installation, without loading Numba to find out whether it is done.

Kernels live in folders named `kernels`. A package at any depth, such as `routing` or `structures.choices`, has a module
`warmup` that calls each kernel that the package uses once: in `warm()`, and in `warm_aside()` if there is one, which a
second process compiles meanwhile.
"""

import importlib
import subprocess
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import ModuleType

from matheur.core.clock import Clock
from matheur.core.compiling import cache, sources
from matheur.core.display.messages import tell
from matheur.core.processes import python_process

_lock = threading.Lock()
_compiled: set[str] = set()  # so that a process reads through a package's files only once
watchers: list[Callable[[bool], None]] = []  # told True as a compile begins, and False as it ends


def is_kept(package: str) -> bool:
    """Whether another process would find the package's kernels compiled."""
    return cache.is_ready(f"{package}.warmup")


def is_compiled(package: str) -> bool:
    if package not in _compiled and is_kept(package):
        _compiled.add(package)
    return package in _compiled


def _warming(package: str) -> ModuleType:
    return importlib.import_module(f"matheur.{package}.warmup")


def load(package: str) -> None:
    """Bring all of the package's kernels into memory, which otherwise happens as each is first called."""
    ensure_compiled(package)
    _warming(package).warm()
    getattr(_warming(package), "warm_aside", bool)()


def _compile(package: str) -> None:
    module = _warming(package)
    if not hasattr(module, "warm_aside"):
        module.warm()
        return
    variables = {"MATHEUR_CACHE": str(cache.cache_folder(f"{package}.warmup").parent)}
    with python_process(module.__name__, "warm_aside", variables, stderr=subprocess.DEVNULL) as aside:
        try:
            module.warm()
            aside.wait()
        finally:
            aside.kill()
    module.warm_aside()  # from the cache, unless that process failed


@contextmanager
def _watched() -> Iterator[None]:
    for watcher in watchers:
        watcher(True)
    try:
        yield
    finally:
        for watcher in watchers:
            watcher(False)


def ensure_compiled(package: str, clock: Clock | None = None) -> None:
    """Compile the package's kernels if they are missing or damaged, with the clock stopped."""
    with _lock:
        if is_compiled(package):
            return
        tell(f"matheur: compiling the {package} kernels; this happens once per installation")
        warmup = f"{package}.warmup"
        with (clock or Clock(None)).paused(), _watched():
            for folder in sources.kernel_folders(warmup):
                cache.discard_damaged(folder)
            _compile(package)
        _compiled.add(package)
        if not cache.write_failures:
            cache.mark_ready(warmup)
        for reason in sorted(cache.write_failures):
            tell(f"matheur: cannot keep the kernels in {cache.cache_folder(warmup).parent}: {reason}")
