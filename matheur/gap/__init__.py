"""Generalized assignment: give each task to one agent, within the agents' capacities, at least cost."""

from matheur.gap.api import front, plot, solve
from matheur.gap.formats import read
from matheur.gap.formulation import to_pyomo
from matheur.gap.generator import generate
from matheur.gap.instance import Assignment, Instance
from matheur.gap.methods.settings import ChainRelinking, Descent, Genetic, LocalBranching, TabuSearch
from matheur.gap.pareto.result import Front
from matheur.gap.pareto.settings import Nsga2

__all__ = [
    "Assignment",
    "ChainRelinking",
    "Descent",
    "Front",
    "Genetic",
    "Instance",
    "LocalBranching",
    "Nsga2",
    "TabuSearch",
    "front",
    "generate",
    "plot",
    "read",
    "solve",
    "to_pyomo",
]
