"""Binaries that pay, under dense rows that they use up."""
