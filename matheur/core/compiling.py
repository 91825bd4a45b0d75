"""Compiling a package's kernels once per installation, without loading Numba to find out whether it is done.

Kernels live in folders named `kernels`. The package's module `warmup` calls each of them once: in `warm()`, and in
`warm_aside()` if there is one, which a second process compiles meanwhile.
"""

import importlib
import importlib.util
import subprocess
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import ModuleType

from matheur.core.cache import cache_folder
from matheur.core.clock import Clock
from matheur.core.messages import tell
from matheur.core.processes import python_process

_lock = threading.Lock()
watchers: list[Callable[[bool], None]] = []  # told True as a compile begins, and False as it ends


def is_compiled(package: str) -> bool:
    return (cache_folder(package) / "ready").exists()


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
    cache = {"MATHEUR_CACHE": str(cache_folder(package).parent)}
    with python_process(module.__name__, "warm_aside", cache, stderr=subprocess.DEVNULL) as aside:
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
    """Compile the package's kernels if this installation has not yet, with the clock stopped."""
    with _lock:
        if is_compiled(package):
            return
        tell(f"matheur: compiling the {package} kernels; this happens once per installation")
        with (clock or Clock(None)).paused(), _watched():
            _compile(package)
        cache_folder(package).mkdir(parents=True, exist_ok=True)
        (cache_folder(package) / "ready").touch()
