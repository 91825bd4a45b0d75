"""The `matheur` command."""

import os
import sys
from collections.abc import Sequence

from matheur.core.errors import MatheurError


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status: 0 with a solution, 1 without, 2 for bad input, 130 after Ctrl-C."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # a label must not fail on a terminal that cannot show it
    try:
        if "-AMPL" in words:  # Pyomo tries a name that it does not know as an executable
            raise MatheurError('add "import matheur" before SolverFactory("matheur")')
        from matheur.cli.parser import parser

        given = parser(words).parse_args(words)
        return int(given.run(given))
    except MatheurError as error:
        print(f"matheur: {error}", file=sys.stderr)
    except MemoryError:
        print("matheur: there is not enough memory for this input", file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return 2
