"""MIP-backed matheuristics: better checked answers to hard models in the time you have."""

import importlib
from typing import TYPE_CHECKING, Any

from matheur.dropin.registration import register_with_pyomo

if TYPE_CHECKING:
    from matheur.api import Check, check, solve
    from matheur.core.errors import InputError, MatheurError
    from matheur.core.program import Program
    from matheur.core.result import Result, Status, Stop
    from matheur.dropin.for_pulp import PulpSolver
    from matheur.dropin.for_scipy import milp
    from matheur.methods.groups import FixAndOptimize, RelaxAndFix
    from matheur.methods.lns import LNS
    from matheur.methods.local_branching import LocalBranching
    from matheur.methods.pivot_complement import PivotComplement, PivotTabu
    from matheur.methods.relinking import Relinking
    from matheur.methods.tabu import Tabu
    from matheur.portfolio.auto import Auto

__version__ = "0.1.0"
__all__ = [
    "LNS",
    "Auto",
    "Check",
    "FixAndOptimize",
    "InputError",
    "LocalBranching",
    "MatheurError",
    "PivotComplement",
    "PivotTabu",
    "Program",
    "PulpSolver",
    "RelaxAndFix",
    "Relinking",
    "Result",
    "Status",
    "Stop",
    "Tabu",
    "check",
    "milp",
    "solve",
]

# Loaded on first use, so that `import matheur` costs nothing and a HiGHS worker starts quickly.
_HOMES = {
    "api": ["Check", "check", "solve"],
    "core.errors": ["InputError", "MatheurError"],
    "core.program": ["Program"],
    "core.result": ["Result", "Status", "Stop"],
    "dropin.for_pulp": ["PulpSolver"],
    "dropin.for_scipy": ["milp"],
    "methods.groups": ["FixAndOptimize", "RelaxAndFix"],
    "methods.lns": ["LNS"],
    "methods.local_branching": ["LocalBranching"],
    "methods.pivot_complement": ["PivotComplement", "PivotTabu"],
    "methods.relinking": ["Relinking"],
    "methods.tabu": ["Tabu"],
    "portfolio.auto": ["Auto"],
}


def __getattr__(name: str) -> Any:
    if name in ("compare", "gap", "knapsack", "pmedian", "routing"):
        return importlib.import_module(f"matheur.{name}")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"matheur.{home}"), name)
    raise AttributeError(f"module 'matheur' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)


register_with_pyomo()
