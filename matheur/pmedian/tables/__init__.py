"""Tables of p-median: places, pairs or a matrix that are read, and the solution that is written."""
