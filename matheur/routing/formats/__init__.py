"""Reads an instance from any kind of file that routing knows."""
