"""The compiled loops of column generation: diagrams, pricing and the master problem."""
