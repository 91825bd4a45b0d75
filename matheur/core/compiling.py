"""Compiling a package's kernels once per installation, without loading Numba to find out whether it is done.

Kernels live in folders named `kernels`. The package's module `warmup` calls each of them once: in `warm()`, and in
`warm_aside()` if there is one, which a second process compiles meanwhile.
"""

import functools
import hashlib
import importlib
import importlib.util
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from matheur.core.clock import Clock
from matheur.core.processes import python_process

_ROOT = Path(__file__).parent.parent
_lock = threading.Lock()
watchers: list[Callable[[bool], None]] = []  # told True as a compile begins, and False as it ends


@functools.cache
def cache_folder(package: str) -> Path:
    """Named for every file that the kernels may call: Numba itself notices a change to a kernel's own file only."""
    numba = importlib.util.find_spec("numba")
    sources = [path for name in ("core", package) for path in sorted((_ROOT / name).rglob("kernels/*.py"))]
    sources += [Path(numba.origin)] if numba and numba.origin else []
    state = [(str(path), path.stat().st_mtime_ns, path.stat().st_size) for path in sources]
    return _cache_root() / f"{package}-{hashlib.sha256(repr((sys.version, state)).encode()).hexdigest()[:16]}"


@functools.cache
def _cache_root() -> Path:
    import platformdirs

    root = Path(os.environ.get("MATHEUR_CACHE") or platformdirs.user_cache_dir("matheur"))
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        # Compiled code is run, so it never goes in a folder that another user could have prepared.
        return Path(tempfile.mkdtemp(prefix="matheur-"))
    return root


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
    cache = {"MATHEUR_CACHE": str(_cache_root())}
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
        print(f"matheur: compiling the {package} kernels; this happens once per installation", file=sys.stderr)
        with (clock or Clock(None)).paused(), _watched():
            _compile(package)
        cache_folder(package).mkdir(parents=True, exist_ok=True)
        (cache_folder(package) / "ready").touch()
