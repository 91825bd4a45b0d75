"""Vehicle routing from one depot, with capacities, duration limits and time windows."""

from matheur.routing.formats import read
from matheur.routing.formulation import to_pyomo
from matheur.routing.generator import generate
from matheur.routing.instance import Instance
from matheur.routing.methods.settings import Exact, FisherJaikumar, Insertion, RuinAndRecreate, Savings, Sweep, Tabu
from matheur.routing.plotting import plot
from matheur.routing.problem import solve
from matheur.routing.solution import Solution

__all__ = [
    "Exact",
    "FisherJaikumar",
    "Insertion",
    "Instance",
    "RuinAndRecreate",
    "Savings",
    "Solution",
    "Sweep",
    "Tabu",
    "generate",
    "plot",
    "read",
    "solve",
    "to_pyomo",
]
