"""Opens, unpacks, decodes and writes files."""

import gzip
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from matheur.core import limits
from matheur.core.errors import InputError, require
from matheur.files import inputs, writing

PathLike: TypeAlias = str | os.PathLike[str]
_MARKED = ("utf-8-sig", "utf-16", "utf-32")  # told by a byte-order mark
# Offered GBK and Shift-JIS too, chardet garbles Windows-1252 names such as O’Neil and Gößweinstein.
_ENCODINGS = (*_MARKED, "ascii", "utf-8", "utf-16-le", "utf-16-be", "cp1252")
_USUAL_ENCODINGS = "cp1251, gbk, shift_jis, big5 or euc_kr"
_ADVICE = f"save the file as UTF-8, or name its code page with --encoding, such as {_USUAL_ENCODINGS}"


@dataclass(frozen=True)
class _Encoded:
    """A path that knows its file's encoding, so that every reader that it is handed to decodes alike."""

    path: PathLike
    encoding: str
    overruled_by: tuple[str, ...]  # encodings that count for more, if the file is found to be in one

    def __fspath__(self) -> str:
        return os.fspath(self.path)

    def __str__(self) -> str:
        return str(self.path)


def encoded(source: Any, encoding: str | None, *, may_be_ours: bool = False) -> Any:
    """A path that `read_text` decodes as `encoding`. Anything but a path comes back as it is.

    A byte-order mark overrules it, and so does UTF-8, in which we write, in a file that `may_be_ours`.
    """
    if encoding is None:
        return source
    try:
        "a".encode(encoding)
    except (LookupError, TypeError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}; give one such as {_USUAL_ENCODINGS}") from None
    overruled_by = (*_MARKED, "utf-8") if may_be_ours else _MARKED
    return _Encoded(source, encoding, overruled_by) if isinstance(source, str | os.PathLike) else source


@contextmanager
def naming(source: object, *others: object) -> Iterator[None]:
    """Put a file's name in front of any input error raised inside, unless that opens with it or one of `others`."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(tuple(map(str, (source, *others)))):
            raise
        raise type(error)(f"{source}: {error}") from None


def extension(path: PathLike) -> str:
    """The file's kind, in lower case and without `.gz`."""
    return Path(os.fspath(path).lower().removesuffix(".gz")).suffix


def stem(path: PathLike) -> str:
    return Path(re.sub(r"\.gz$", "", os.fspath(path), flags=re.IGNORECASE)).stem


def read_bytes(path: PathLike, limit: int = limits.TEXT_BYTES) -> bytes:
    too_large = InputError(f"{path}: the file holds more than the limit of {limit >> 20:,} MiB")
    inputs.record(path)
    try:
        with open(path, "rb") as file:
            if os.fstat(file.fileno()).st_size > limit:
                raise too_large
            if file.peek(2)[:2] != b"\x1f\x8b":
                chunks, size = [], 0
                while (chunk := file.read(1 << 24)) and (size := size + len(chunk)) <= limit:
                    chunks.append(chunk)
                if size > limit:
                    raise too_large
                return b"".join(chunks)
            packed = gzip.GzipFile(fileobj=file)
            # Measure first, keeping nothing: a small archive can unpack without end.
            packed.seek(limit)
            if packed.read(1):
                raise too_large
            packed.seek(0)
            return packed.read()
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{path}: the gzip file is damaged or cut short ({error})") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from None


def read_text(path: PathLike, limit: int = limits.TEXT_BYTES) -> str:
    """The file's text with plain line ends, packed or not."""
    return text_and_encoding(path, limit)[0]


def text_and_encoding(path: PathLike, limit: int = limits.TEXT_BYTES) -> tuple[str, str]:
    """As `read_text`, with the encoding that was detected or that the path was `encoded` with."""
    import chardet

    data = read_bytes(path, limit)
    encoding = chardet.detect(data, max_bytes=limit, include_encodings=_ENCODINGS, compat_names=False)["encoding"]
    if isinstance(path, _Encoded) and encoding not in path.overruled_by:
        encoding = path.encoding
    if encoding is None:
        raise InputError(f"{path}: this is not text; {_ADVICE}")
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"{path}, line {line}: this is not text in {encoding}; {_ADVICE}") from None
    require("\0" not in text, f"{path}: this is not text in {encoding}; {_ADVICE}")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a"), encoding


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Whoever reads the file, even after a kill, sees all of the old content or all of the new, if a rename works."""
    data = content.encode() if isinstance(content, str) else content
    try:
        writing.write_bytes(path, gzip.compress(data) if os.fspath(path).lower().endswith(".gz") else data)
    except OSError as error:
        raise InputError(cannot_write(path, error)) from None


def cannot_write(path: PathLike, error: OSError) -> str:
    cause = "its folder is missing" if isinstance(error, FileNotFoundError) else error.strerror or error
    return f"{path}: cannot write the file: {cause}"


def check_writable(path: PathLike) -> None:
    """Fail before a long solve, not after it."""
    require(not os.path.isdir(path), f"{path}: this is a folder, not a file")
    if os.path.exists(path):
        require(os.access(path, os.W_OK), f"{path}: cannot write the file: it is read-only")
        return
    try:
        writing.try_creating(path)
    except OSError as error:
        raise InputError(cannot_write(path, error)) from None
