"""Solver comparisons: instances × solvers × seeds in, a report out."""

from matheur.compare.comparison import Comparison, load
from matheur.compare.runner import Case, compare

__all__ = ["Case", "Comparison", "compare", "load"]
