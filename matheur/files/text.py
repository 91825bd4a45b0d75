"""Opens, unpacks, decodes and writes files."""

import codecs
import gzip
import os
import re
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from matheur.core import limits
from matheur.core.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_GARBLED = re.compile(r"[^\x00-\x7f]{4,}|[ÂÃ][\x80-\xbf€‚ƒ„…†‡ˆ‰Š‹ŒŽ˜™š›œžŸ]|â€|[ƒ‚†‡ˆ‹›˜¤¦¨¬¯¶¸][^\x00-\x7f]")


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put a file's name in front of any input error raised inside."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(str(source)):
            raise
        raise InputError(f"{source}: {error}") from None


def extension(path: PathLike) -> str:
    """The file's kind, in lower case and without `.gz`."""
    return Path(os.fspath(path).lower().removesuffix(".gz")).suffix


def stem(path: PathLike) -> str:
    return Path(re.sub(r"\.gz$", "", os.fspath(path), flags=re.IGNORECASE)).stem


def read_bytes(path: PathLike, limit: int = limits.TEXT_BYTES) -> bytes:
    too_large = InputError(f"{path}: the file holds more than the limit of {limit >> 20:,} MiB")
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
    """The file's text with plain line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252, packed or not."""
    data = read_bytes(path, limit)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:64]:
        encoding = "utf-16-le" if data[1:64:2].count(0) > data[:64:2].count(0) else "utf-16-be"
    for attempt in [encoding] if encoding else ["utf-8", "cp1252"]:
        try:
            text = data.decode(attempt)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
            if attempt == "cp1252":
                _refuse_other_code_pages(path, text)
            return text
    raise InputError(f"{path}: this is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")


def _refuse_other_code_pages(path: PathLike, text: str) -> None:
    """Nearly any bytes decode as Windows-1252, but those of another script, or of UTF-8, leave telltale runs."""
    if garbled := _GARBLED.search(text):
        line = text.count("\n", 0, garbled.start()) + 1
        raise InputError(
            f"{path}, line {line}: the encoding is not UTF-8 throughout, and read as Windows-1252 it gives "
            f"{garbled.group()[:20]!r}; save the file as UTF-8"
        )


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Whoever reads the file, even after a kill, sees all of the old content or all of the new."""
    data = content.encode() if isinstance(content, str) else content
    if os.fspath(path).lower().endswith(".gz"):
        data = gzip.compress(data)
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device must not be replaced
            Path(path).write_bytes(data)
            return
        target = Path(os.path.realpath(path))
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=f".{target.name[:40]}.") as folder:
            draft = Path(folder, "draft")
            with open(draft, "wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode)
            os.replace(draft, target)
    except OSError as error:
        raise InputError(f"{path}: cannot write the file: {error.strerror or error}") from None


def check_writable(path: PathLike) -> None:
    """Fail before a long solve, not after it."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"{path}: this is a folder, not a file")
    if not os.access(target if target.exists() else target.absolute().parent, os.W_OK):
        raise InputError(f"{path}: cannot write the file: its folder is missing or read-only")
