"""Reads a user's table by its header, from CSV, .xlsx or a DataFrame, and says how it was read."""

from matheur.files.tables.roles import Choices, Kind, Match, Role
from matheur.files.tables.search import find_table, read_table
from matheur.files.tables.table import Table

__all__ = ["Choices", "Kind", "Match", "Role", "Table", "find_table", "read_table"]
