"""What every other package builds on: the model, the checker, the clock, the options and the result."""
