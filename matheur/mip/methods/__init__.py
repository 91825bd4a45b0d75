"""The methods that `method=` takes, one in each file."""
