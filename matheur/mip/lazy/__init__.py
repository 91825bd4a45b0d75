"""Solves a model whose rows a function of the user's gives only when a candidate breaks them."""
