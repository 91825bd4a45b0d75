"""Makes SIGTERM, with which Docker, Slurm and `timeout` end a job, do what Ctrl-C does."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any


def sigterm_as_interrupt() -> AbstractContextManager[None]:
    return _on_sigterm(_interrupt)


def sigterm_ignored() -> AbstractContextManager[None]:
    """For writing the outputs, after which the command ends anyway."""
    return _on_sigterm(_ignore)


def _interrupt(*_: Any) -> None:
    signal.signal(signal.SIGTERM, _ignore)  # `timeout` sends it twice
    raise KeyboardInterrupt


def _ignore(*_: Any) -> None:
    """Unlike SIG_IGN, this does not pass to child processes."""


@contextmanager
def _on_sigterm(handler: Callable[..., None]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():  # no other may set a handler
        yield
        return
    before = signal.signal(signal.SIGTERM, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
