"""The default method: its schedule, its tuned numbers, and the recognition of classic problems."""
