"""Generalized assignment: give each task to one agent, within the agents' capacities, at least cost."""

from matheur.gap.formats import read
from matheur.gap.formulation import to_pyomo
from matheur.gap.generator import generate
from matheur.gap.instance import Instance
from matheur.gap.methods.settings import ChainRelinking, Descent, Genetic, LocalBranching, TabuSearch
from matheur.gap.pareto.result import Front
from matheur.gap.pareto.run import front
from matheur.gap.pareto.settings import Nsga2
from matheur.gap.plotting import plot
from matheur.gap.problem import solve
from matheur.gap.solution import Assignment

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
