"""What the structures make of a Program in standard form."""

from matheur.analysis.analysis import Analysis
from matheur.structures import matches_in


def match_in(program, name):
    return next((match for match in matches_in(Analysis(program)) if match.name == name), None)


def binding_of(program, name):
    match = match_in(program, name)
    return match and match.bind(program)


def is_exact(binding):
    return binding is not None and binding.offset is not None and binding.explained_rows.all()
