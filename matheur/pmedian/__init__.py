"""The p-median problem: open p sites so that the summed distance from customers to their nearest one is least."""

from matheur.pmedian.formats import read
from matheur.pmedian.formulation import to_pyomo
from matheur.pmedian.generator import generate
from matheur.pmedian.instance import Instance
from matheur.pmedian.methods.settings import Hybrid, TabuSearch
from matheur.pmedian.plotting import plot
from matheur.pmedian.problem import solve
from matheur.pmedian.solution import Solution

__all__ = ["Hybrid", "Instance", "Solution", "TabuSearch", "generate", "plot", "read", "solve", "to_pyomo"]
