"""Where compiled kernels are kept."""

import atexit
import contextlib
import functools
import hashlib
import importlib.util
import os
import shutil
import stat
import sys
import tempfile
from pathlib import Path

from matheur.core.machine import compiling_target

_ROOT = Path(__file__).parent.parent
_SHARED = ("core", "assignment")  # packages whose kernels those of other packages call


@functools.cache
def cache_folder(package: str) -> Path:
    """A writable folder for the package's kernels.

    Numba reads no cache that it cannot write, so what a read-only one holds is copied to the user's private folder.
    """
    import platformdirs

    wanted = Path(os.environ.get("MATHEUR_CACHE") or platformdirs.user_cache_dir("matheur"), _folder_name(package))
    if _is_writable(wanted):
        return wanted
    own = _private_root() / wanted.name
    if not own.exists():
        _copy(wanted, own)
    return own


def _folder_name(package: str) -> str:
    """For the processor, and every file that the kernels may call: Numba notices a change to a kernel's own only."""
    numba = importlib.util.find_spec("numba")
    sources = [path for name in (*_SHARED, package) for path in sorted((_ROOT / name).rglob("kernels/*.py"))]
    sources += [Path(numba.origin)] if numba and numba.origin else []
    state = [(str(path), path.stat().st_mtime_ns, path.stat().st_size) for path in sources]
    return f"{package}-{hashlib.sha256(repr((sys.version, compiling_target(), state)).encode()).hexdigest()[:16]}"


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


@functools.cache
def _private_root() -> Path:
    """One folder among the temporary files for all of a user's runs, or else one that goes with this process.

    Compiled code is run, so it never goes in a folder that another user could have prepared.
    """
    user = os.getuid() if hasattr(os, "getuid") else None  # on Windows, temporary files are the user's own
    root = Path(tempfile.gettempdir(), f"matheur-kernels-{'own' if user is None else user}")
    with contextlib.suppress(OSError):
        root.mkdir(mode=0o700, exist_ok=True)
        facts = root.lstat()
        if stat.S_ISDIR(facts.st_mode) and (user is None or (facts.st_uid == user and not facts.st_mode & 0o077)):
            return root
    root = Path(tempfile.mkdtemp(prefix="matheur-"))
    atexit.register(shutil.rmtree, root, ignore_errors=True)
    return root


def _copy(source: Path, target: Path) -> None:
    """All of it or none, and without its permissions. What cannot be copied is compiled again."""
    with contextlib.suppress(OSError), tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        for file in filter(Path.is_file, source.rglob("*")):
            copy = Path(scratch, "draft", file.relative_to(source))
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)
        Path(scratch, "draft").rename(target)
