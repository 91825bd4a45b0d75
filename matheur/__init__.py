"""MIP-backed matheuristics: better checked answers to hard models in the time you have."""

__version__ = "0.1.0"
