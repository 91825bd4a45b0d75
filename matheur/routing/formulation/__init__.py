"""The exact formulation. It is stated once, as `Layout`, and built from that as a Program and as a Pyomo model."""
