"""What a Program's rows and variables mean, from the matrix alone. Nothing here loads Numba."""
