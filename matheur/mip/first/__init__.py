"""The ways to a first solution, one in each file."""
