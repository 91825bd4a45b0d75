"""Writes a command's output files."""

from collections.abc import Callable

from matheur.core.messages import tell
from matheur.files.saving import save_somewhere
from matheur.files.text import PathLike


def save(write: Callable[[PathLike], object], path: PathLike) -> None:
    """One file that cannot be written must not cost the others, or the printed answer."""
    if note := save_somewhere(write, path):
        tell(f"matheur: warning: {note}")
