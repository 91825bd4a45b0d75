"""Reads an instance from any kind of file that routing knows."""

from matheur.routing.formats.reader import read

__all__ = ["read"]
