"""The rows and costs that a search does not know, valued by increments. Importing its modules loads Numba."""
