"""Writes to standard error, which a windowed program or a service may not have."""

import contextlib
import sys


def tell(*lines: str) -> None:
    """A message that cannot be shown is dropped: it is never worth a solve."""
    if sys.stderr is not None:
        with contextlib.suppress(OSError, ValueError):
            sys.stderr.write("".join(f"{line}\n" for line in lines))
            sys.stderr.flush()


def is_terminal() -> bool:
    with contextlib.suppress(AttributeError, OSError, ValueError):
        return sys.stderr.isatty()
    return False
