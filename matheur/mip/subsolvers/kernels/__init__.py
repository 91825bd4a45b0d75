"""The compiled loops of the sub-solvers."""
