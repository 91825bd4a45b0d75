"""Writes to standard error, which a windowed program or a service may not have."""

import contextlib
import sys
from collections.abc import Iterator

_solver_logs: list[None] = []  # one entry for each open `as_solver_log`, on whatever thread


@contextlib.contextmanager
def as_solver_log() -> Iterator[None]:
    """Messages go to standard output, as plain lines. Programs that call solvers take standard error for a failure."""
    _solver_logs.append(None)
    try:
        yield
    finally:
        _solver_logs.pop()


def tell(*lines: str) -> None:
    """A message that cannot be shown is dropped: it is never worth a solve."""
    stream = sys.stdout if _solver_logs else sys.stderr
    if stream is not None and lines:
        with contextlib.suppress(OSError, ValueError):
            stream.write("".join(f"{line}\n" for line in lines))
            stream.flush()


def is_terminal() -> bool:
    with contextlib.suppress(AttributeError, OSError, ValueError):
        return not _solver_logs and sys.stderr.isatty()
    return False
