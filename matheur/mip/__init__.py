"""Everything that works on a general Program.

Each folder imports only those before it: presolve, subsolvers, first, moves, methods, auto.
"""
