# The public names. Type checkers read this file, and so does `__init__.py`.

from . import compare as compare
from . import gap as gap
from . import knapsack as knapsack
from . import pmedian as pmedian
from . import routing as routing
from .api import Check as Check
from .api import check as check
from .api import solve as solve
from .core.errors import InputError as InputError
from .core.errors import MatheurError as MatheurError
from .core.errors import OutputError as OutputError
from .core.errors import TableWarning as TableWarning
from .core.program import Program as Program
from .core.result import Result as Result
from .core.result import Status as Status
from .core.result import Stop as Stop
from .dropin.cvxpy_loader import CvxpySolver as CvxpySolver
from .dropin.for_pulp import PulpSolver as PulpSolver
from .dropin.for_scipy import milp as milp
from .mip.auto.method import Auto as Auto
from .mip.methods.fix_and_optimize import FixAndOptimize as FixAndOptimize
from .mip.methods.lns import LNS as LNS
from .mip.methods.local_branching import LocalBranching as LocalBranching
from .mip.methods.pivot_complement import PivotComplement as PivotComplement
from .mip.methods.pivot_complement import PivotTabu as PivotTabu
from .mip.methods.relax_and_fix import RelaxAndFix as RelaxAndFix
from .mip.methods.relinking import Relinking as Relinking
from .mip.methods.tabu import Tabu as Tabu

__version__: str
