"""The multidimensional knapsack problem: the most profitable items that fit within every capacity."""

from matheur.knapsack.formats import read
from matheur.knapsack.formulation import to_pyomo
from matheur.knapsack.generator import generate
from matheur.knapsack.instance import Instance
from matheur.knapsack.methods.auto import Auto
from matheur.knapsack.methods.tabu import HyperplaneTabu
from matheur.knapsack.plotting import plot
from matheur.knapsack.problem import solve
from matheur.knapsack.solution import Selection

__all__ = ["Auto", "HyperplaneTabu", "Instance", "Selection", "generate", "plot", "read", "solve", "to_pyomo"]
