"""The exact formulation. It is stated once, as `Layout`, and built from that as a Program and as a Pyomo model."""

from matheur.routing.formulation.models import formulation_of, to_pyomo

__all__ = ["formulation_of", "to_pyomo"]
