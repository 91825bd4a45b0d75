"""The compiled loops of presolve."""
