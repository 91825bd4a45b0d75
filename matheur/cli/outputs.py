"""Writes a command's answer. An output that fails costs none of the others, but it does fail the command."""

import errno
import os
import sys
from collections.abc import Callable

from matheur.core.display.messages import tell
from matheur.core.result import Stop, strict_json
from matheur.files.saving import saved, set_aside
from matheur.files.text import PathLike, write_atomically

NO_SOLUTION, FAILED, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141  # the last two as a shell reports those signals


class Outputs:
    def __init__(self) -> None:
        self._has_failed = self._is_pipe_closed = False

    def show(self, text: object) -> None:
        try:
            print(text, flush=True)
        except OSError as error:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python tries again as it exits
            if error.errno in (errno.EPIPE, errno.EINVAL):  # the second is how Windows says it
                self._is_pipe_closed = True
            else:
                self.fail(f"cannot write to standard output: {error.strerror or error}")
                tell(str(text))

    def save(self, write: Callable[[PathLike], object], path: PathLike) -> bool:
        """Returns whether it is on disk, if only under another name."""
        place, note = saved(write, path)
        if note:
            self.fail(note)
        return place is not None

    def save_json(self, document: object, path: str) -> bool:
        """Likewise; and `-` is standard output."""
        text = strict_json(document)
        if path != "-":
            return self.save(lambda place: write_atomically(place, text + "\n"), path)
        self.show(text)
        return True

    def clear(self, path: PathLike) -> None:
        """For an output that only a solution would give."""
        if note := set_aside(path):
            tell(f"matheur: {note}")

    def fail(self, cause: str) -> None:
        self._has_failed = True
        tell(f"matheur: {cause}")

    def status(self, has_solution: bool = True, stopped_by: Stop | None = None) -> int:
        if self._has_failed:
            return FAILED
        if stopped_by is Stop.INTERRUPT:
            return INTERRUPTED
        return PIPE_CLOSED if self._is_pipe_closed else 0 if has_solution else NO_SOLUTION
