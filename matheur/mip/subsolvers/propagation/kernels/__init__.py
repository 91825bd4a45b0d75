"""The compiled loops of propagation and learning."""
