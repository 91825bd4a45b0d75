"""What a solve of a model was given beside its Program."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from matheur.analysis.analysis import Analysis
from matheur.core.errors import require
from matheur.engine.matches import Match
from matheur.frontends.model import Model
from matheur.search.state import PerSearch

Functions = Mapping[str, Callable[[Any], Any]]
Detector = Callable[[Analysis], Iterable[Match]]


@dataclass(frozen=True)
class Given:
    model: Model | None = None  # None under a problem's own formulation
    detect: Detector | None = None
    neighbourhoods: Functions = field(default_factory=dict)
    heuristics: Functions = field(default_factory=dict)


GIVEN = PerSearch(Given)  # of a search's `origin`


def named_functions(kind: str, given: Any, taken: Iterable[str] = ()) -> Functions:
    """`given` is a function, a list of them, or a dictionary of them by name. Each gets a name of its own."""
    functions = [given] if callable(given) else () if given is None else given
    is_list = isinstance(functions, Iterable) and not isinstance(functions, str)
    require(is_list, f"{kind} must be a list of your own functions, not {given!r}")
    pairs = (
        functions.items() if isinstance(functions, Mapping) else [(getattr(f, "__name__", kind), f) for f in functions]
    )
    named: dict[str, Callable[[Any], Any]] = {}
    for name, function in pairs:
        require(callable(function), f"{kind} must hold functions, not {function!r}")
        name = str(name)
        while name in named or name in taken:
            name += "'"
        named[name] = function
    return named
