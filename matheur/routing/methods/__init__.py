"""The searches for the best plan. Settings are light to import; whatever needs Numba loads at `run`."""
