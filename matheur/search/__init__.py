"""What the lanes of one solve share: the pool, the bounds, the stop rules and their own state."""
