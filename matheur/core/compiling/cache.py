"""Where compiled kernels are kept, and whether what is kept there is whole.

Each folder of kernels has a folder here, named for all that its machine code depends on. So has each `warmup` module,
for the list of what it compiled. Each file ends with a checksum, since damaged machine code may load, and then
crash or give wrong answers.
"""

import atexit
import contextlib
import functools
import hashlib
import importlib.metadata
import os
import shutil
import stat
import sys
import tempfile
import uuid
import zlib
from pathlib import Path

from matheur.core.compiling.sources import kernel_folders, sources_of
from matheur.core.machine import compiling_target
from matheur.version import __version__

_READY = "ready"  # lists the files that a finished compile left
_CHECKSUM_BYTES = 4

write_failures: set[str] = set()  # why this process could not keep some file


@functools.cache
def cache_folder(owner: str) -> Path:
    """A writable folder for `gap.kernels` or `gap.warmup`. A read-only cache is copied to the user's private folder."""
    import platformdirs

    wanted = Path(os.environ.get("MATHEUR_CACHE") or platformdirs.user_cache_dir("matheur"), _folder_name(owner))
    if _is_writable(wanted):
        return wanted
    own = _private_root() / wanted.name
    with contextlib.suppress(OSError):  # what cannot be copied is compiled again
        for file in wanted.iterdir():
            if not (own / file.name).exists() and (content := read(file)) is not None:
                write(own / file.name, content)
    return own


def is_ready(warmup: str) -> bool:
    """Whether this module has run to its end, and all that it compiled is still whole."""
    listing = read(cache_folder(warmup) / _READY)
    if listing is None:
        return False
    entries = (line.split("/") for line in listing.decode().splitlines())
    return all(read(cache_folder(owner) / name) is not None for owner, name in entries)


def mark_ready(warmup: str) -> None:
    entries = [f"{owner}/{file.name}" for owner in kernel_folders(warmup) for file in _files(owner, "*")]
    write(cache_folder(warmup) / _READY, "\n".join(entries).encode())


def discard_damaged(owner: str, kernel: str = "*") -> None:
    """Remove all the files of each kernel of this folder that has a damaged one."""
    for name in {file.name.partition(".")[0] for file in _files(owner, kernel) if read(file) is None}:
        for file in _files(owner, name):
            with contextlib.suppress(OSError):
                file.unlink()


def read(path: Path) -> bytes | None:
    """What `write` was given, or None if the file is missing or damaged."""
    try:
        data = path.read_bytes()
    except OSError:
        return None
    content = data[:-_CHECKSUM_BYTES]
    return content if data[-_CHECKSUM_BYTES:] == _checksum(content) else None


def write(path: Path, content: bytes) -> None:
    """All of it or none. A failure costs only a later compile, so it is recorded and not raised."""
    draft = _draft_in(path.parent)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content + _checksum(content))
        draft.replace(path)
    except OSError as error:
        write_failures.add(error.strerror or str(error))
        with contextlib.suppress(OSError):
            draft.unlink()


def _checksum(content: bytes) -> bytes:
    """It starts from 1, so that a file of zeros does not pass."""
    return zlib.crc32(content, 1).to_bytes(_CHECKSUM_BYTES)


def _files(owner: str, kernel: str) -> list[Path]:
    return [file for file in cache_folder(owner).glob(f"{kernel}.*") if file.suffix in (".nbi", ".nbc")]


def _draft_in(folder: Path) -> Path:
    """Not by `tempfile`, whose files only their owner may read, and which on Windows retries a refusal for hours."""
    return folder / f"draft-{uuid.uuid4().hex}"


def _folder_name(owner: str) -> str:
    """For all that the machine code depends on. Times and places of files are left out, as a copy changes them."""
    digest = hashlib.sha256(repr((__version__, _numba_version(), sys.version, compiling_target())).encode())
    for module, text in sources_of(owner).items():
        digest.update(module.encode() + text)
    return f"{owner}-{digest.hexdigest()[:16]}"


@functools.cache
def _numba_version() -> str:
    return importlib.metadata.version("numba")


def _is_writable(folder: Path) -> bool:
    draft = _draft_in(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        draft.touch()
        draft.unlink()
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
