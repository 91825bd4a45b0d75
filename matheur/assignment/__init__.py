"""Giving tasks to agents within capacities: the searches that `gap` and capacitated `pmedian` share."""
