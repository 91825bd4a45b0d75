"""Finds the assignment formulation of a p-median problem in a Program, whatever its names, order and row signs."""

from matheur.pmedian.recognition.matching import recognise

__all__ = ["recognise"]
