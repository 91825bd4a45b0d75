"""matheur in the place of a solver that a Pyomo, PuLP or SciPy program already calls."""
