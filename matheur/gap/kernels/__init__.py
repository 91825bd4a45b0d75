"""The compiled inner loops of generalized assignment. Importing any module here loads Numba."""
