"""The searches for the cheapest assignment. Settings are light to import; whatever needs Numba loads at `run`."""
