"""The patterns of the smallest parts of an LP file."""

NUMBER = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][+-]?+[0-9]++)?+"
VARIABLE = r"[^\s0-9.,+\-*^<>=:\[\]][^\s+\-*^<>=:]*+"
SIGNS = r"(?:\s*+[+-])"
