"""The `matheur` command."""

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from matheur.cli.signals import sigterm_as_interrupt
from matheur.core.errors import MatheurError, TableWarning
from matheur.core.messages import tell


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status: 0 with a solution, 1 without, 2 for bad input or a failed output, 130 after Ctrl-C or SIGTERM."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # a label must not fail on a terminal that cannot show it
    try:
        if "-AMPL" in words:  # Pyomo tries a name that it does not know as an executable
            raise MatheurError('add "import matheur" before SolverFactory("matheur")')
        with sigterm_as_interrupt():
            from matheur.cli.parser import parser

            given = parser(words).parse_args(words)
            with _plain_warnings():
                return int(given.run(given))
    except MatheurError as error:
        tell(f"matheur: {error}")
    except MemoryError:
        tell("matheur: there is not enough memory for this input")
    except KeyboardInterrupt:
        return 130
    except OSError as error:  # such as a full disk
        tell(f"matheur: {f'{error.filename}: ' if error.filename else ''}{error.strerror or error}")
    return 2


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Shows each warning about a table once, as a line of ours, whatever Python's filters say."""
    shown, usual = set[str](), warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *rest: Any, **more: Any) -> None:
        if not issubclass(category, TableWarning):
            usual(message, category, *rest, **more)
        elif str(message) not in shown:
            shown.add(str(message))
            tell(f"matheur: warning: {message}")

    with warnings.catch_warnings(action="always", category=TableWarning):
        warnings.showwarning = show
        yield
