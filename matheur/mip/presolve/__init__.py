"""Reduces a model, and carries solutions between it and its reduced form."""
