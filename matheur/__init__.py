"""MIP-backed matheuristics: better checked answers to hard models in the time you have."""

import importlib
from typing import TYPE_CHECKING, Any

from matheur.dropin.registration import register_with_libraries
from matheur.version import __version__ as __version__

if TYPE_CHECKING:
    from matheur.api import Check, check, solve
    from matheur.core.errors import InputError, MatheurError, OutputError, TableWarning
    from matheur.core.program import Program
    from matheur.core.result import Result, Status, Stop
    from matheur.dropin.cvxpy_loader import CvxpySolver
    from matheur.dropin.for_pulp import PulpSolver
    from matheur.dropin.for_scipy import milp
    from matheur.mip.auto.method import Auto
    from matheur.mip.methods.fix_and_optimize import FixAndOptimize
    from matheur.mip.methods.lns import LNS
    from matheur.mip.methods.local_branching import LocalBranching
    from matheur.mip.methods.pivot_complement import PivotComplement, PivotTabu
    from matheur.mip.methods.relax_and_fix import RelaxAndFix
    from matheur.mip.methods.relinking import Relinking
    from matheur.mip.methods.tabu import Tabu

__all__ = [
    "LNS",
    "Auto",
    "Check",
    "CvxpySolver",
    "FixAndOptimize",
    "InputError",
    "LocalBranching",
    "MatheurError",
    "OutputError",
    "PivotComplement",
    "PivotTabu",
    "Program",
    "PulpSolver",
    "RelaxAndFix",
    "Relinking",
    "Result",
    "Status",
    "Stop",
    "TableWarning",
    "Tabu",
    "check",
    "milp",
    "solve",
]

# Loaded on first use, so that `import matheur` costs nothing and a HiGHS worker starts quickly.
_HOMES = {
    "api": ["Check", "check", "solve"],
    "core.errors": ["InputError", "MatheurError", "OutputError", "TableWarning"],
    "core.program": ["Program"],
    "core.result": ["Result", "Status", "Stop"],
    "dropin.cvxpy_loader": ["CvxpySolver"],
    "dropin.for_pulp": ["PulpSolver"],
    "dropin.for_scipy": ["milp"],
    "mip.methods.fix_and_optimize": ["FixAndOptimize"],
    "mip.methods.relax_and_fix": ["RelaxAndFix"],
    "mip.methods.lns": ["LNS"],
    "mip.methods.local_branching": ["LocalBranching"],
    "mip.methods.pivot_complement": ["PivotComplement", "PivotTabu"],
    "mip.methods.relinking": ["Relinking"],
    "mip.methods.tabu": ["Tabu"],
    "mip.auto.method": ["Auto"],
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


register_with_libraries()
