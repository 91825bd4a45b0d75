"""The searches for the best sites. Settings are light to import; whatever needs Numba loads at `run`."""
