"""The `matheur` command."""

import sys
from collections.abc import Sequence

from matheur.cli.signals import sigterm_as_interrupt
from matheur.core.display.messages import tell
from matheur.core.errors import MatheurError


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
