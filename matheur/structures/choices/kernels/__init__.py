"""The compiled moves and walk of the search over choices."""
