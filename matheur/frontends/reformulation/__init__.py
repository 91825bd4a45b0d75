"""Rewrites a model's conditions as linear rows over helper variables."""
