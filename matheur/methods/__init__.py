"""Searches that work on any Program."""
