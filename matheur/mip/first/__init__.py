"""Heuristics for a first solution, one in each file."""
