"""Improves a solution: the neighbourhoods, the choice among them, and the improver that applies them."""
