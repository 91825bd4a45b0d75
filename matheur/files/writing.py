"""Writes a file so that its reader never finds half of it."""

import errno
import os
import shutil
import uuid
from contextlib import suppress
from pathlib import Path

_FOLDER_IS_CLOSED = (errno.EACCES, errno.EPERM, errno.EROFS)
_NAME_IS_FIXED = (errno.EBUSY, errno.EXDEV, errno.EPERM)  # a mount point, or another user's file in a sticky folder


def write_bytes(path: str | os.PathLike[str], data: bytes) -> None:
    """By renaming a draft; or in place, where no rename can work."""
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device must not be replaced
        Path(path).write_bytes(data)
    elif not _replaced(target := Path(os.path.realpath(path)), data):
        _write_in_place(target, data)


def _draft_of(target: Path) -> Path:
    """Not from `tempfile`: on Windows its files stay private, and it tries without end in a read-only folder."""
    return target.with_name(f".{target.name[:40]}.{uuid.uuid4().hex[:12]}")


def _replaced(target: Path, data: bytes) -> bool:
    """False if the file is there, and no other can ever take its place."""
    draft, lasting = _draft_of(target), _FOLDER_IS_CLOSED
    try:
        with open(draft, "xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        lasting = _NAME_IS_FIXED
        os.replace(draft, target)
    except OSError as error:
        if error.errno in lasting and target.exists():
            return False
        raise
    finally:
        with suppress(OSError):
            draft.unlink()
    return True


def _write_in_place(target: Path, data: bytes) -> None:
    """The file grows first, so that a full disk leaves the old content whole."""
    size = target.stat().st_size
    try:
        with open(target, "ab") as file:
            file.write(data[size:])
    except OSError:
        os.truncate(target, size)
        raise
    with open(target, "r+b") as file:
        file.write(data)
        file.truncate()
        os.fsync(file.fileno())


def try_creating(path: str | os.PathLike[str]) -> None:
    """Raises what a new file there would. On Windows, `os.access` calls every folder writable."""
    (draft := _draft_of(Path(os.path.realpath(path)))).touch()
    draft.unlink()
