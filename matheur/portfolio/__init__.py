"""Runs methods side by side and shares out the time."""
