"""Finds items that each take one of several groups, where all that costs is the groups in use, or the fullest one."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from matheur.analysis.analysis import Analysis
from matheur.analysis.definitions import Definitions
from matheur.analysis.rows import Rows
from matheur.core.arrays import Array
from matheur.core.program import Program
from matheur.structures.groups.members import Members, bounding_rows, members_in
from matheur.structures.groups.rules import instance_in
from matheur.structures.groups.symmetry import Symmetry

_LEAST_EXPLAINED = 0.9  # of the rows; the searches are blind to the rest


class Layout(NamedTuple):
    program: Program
    definitions: Definitions  # such as a load for each group; the members are those of the substituted model
    members: Members
    symmetry: Symmetry
    explained_rows: Array


def detect(analysis: Analysis) -> Layout | None:
    if not analysis.rows.choices.any():
        return None
    program = analysis.definitions.substituted
    rows = analysis.rows if program is analysis.program else Rows(program)
    if (members := members_in(rows)) is None or (instance := instance_in(rows, members)) is None:
        return None
    symmetry, is_span = Symmetry(rows, members, instance), np.arange(program.size) == members.span
    is_flag = np.isin(np.arange(program.size), members.flags)
    least, most = replace(program, lower=np.where(is_flag, members.base, program.lower)).activity_range()
    is_bound = bounding_rows(rows) & (rows.count(is_span) == 0)
    has_one_side = np.where(members.signs > 0, least >= program.row_lower, most <= program.row_upper)
    explained = ((members.signs != 0) & has_one_side) | is_bound | symmetry.ordering_rows
    explained |= (least >= program.row_lower) & (most <= program.row_upper)
    explained[members.item_rows] = True
    if explained.mean() < _LEAST_EXPLAINED:
        return None
    return Layout(
        analysis.program, analysis.definitions, members, symmetry, analysis.definitions.for_own_rows(explained)
    )
