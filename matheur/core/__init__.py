"""What every solve shares: the model, the clock, the pool, the checker and the result."""
