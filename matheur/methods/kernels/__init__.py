"""Compiled searches on a sparse Program."""
