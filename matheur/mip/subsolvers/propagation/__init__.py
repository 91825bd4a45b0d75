"""Bound propagation, and the two searches on it: fixing in a given order, and learning from conflicts."""
