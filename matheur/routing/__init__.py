"""Vehicle routing for real fleets: vehicle types, depots, time windows, pickups, reloads and optional stops."""

from matheur.routing.formats.reader import read
from matheur.routing.formulation.models import to_pyomo
from matheur.routing.generator import generate
from matheur.routing.instance import Instance
from matheur.routing.methods.settings import Exact, FisherJaikumar, Insertion, RuinAndRecreate, Savings, Sweep, Tabu
from matheur.routing.plotting import plot
from matheur.routing.problem import solve
from matheur.routing.solution import Solution
from matheur.routing.vehicle import Vehicle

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
    "Vehicle",
    "generate",
    "plot",
    "read",
    "solve",
    "to_pyomo",
]
