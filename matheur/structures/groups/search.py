"""Hands a grouping to the searches of packing and colouring."""

import numpy as np

from matheur.analysis.analysis import Analysis
from matheur.core.arrays import Array
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.engine.matches import Binding
from matheur.engine.portfolio import Steps
from matheur.search.space import Space, unit_of
from matheur.structures.groups.detect import Layout, detect
from matheur.structures.groups.instance import Instance


class Structure:
    name = "groups"

    def __init__(self, layout: Layout) -> None:
        self._layout, instance = layout, layout.symmetry.instance
        (items, dimensions), groups, pairs = instance.sizes.shape, len(instance.fees), instance.conflicts.nnz // 2
        kind = "parallel machines" if instance.span else "a bin packing" if dimensions else "a colouring"
        parts = [f"{items:,} items", f"{groups:,} groups", *[f"{dimensions} dimensions"] * (dimensions > 1)]
        parts += [f"{pairs:,} conflicts"] * bool(pairs) + ["in order"] * bool(layout.symmetry.ordering_rows.any())
        self.description = f"{kind}: {', '.join(parts)}"

    def bind(self, program: Program) -> Binding | None:
        layout = self._layout if program is self._layout.program else detect(Analysis(program))
        if layout is None or not np.array_equal(layout.members.options, self._layout.members.options):
            return None
        _, definitions, members, symmetry, explained_rows = layout
        instance, base = symmetry.instance, members.base.copy()

        def from_model(values: Array) -> Array:
            return np.where(members.options >= 0, values[members.options], -1.0).argmax(axis=1)

        def to_model(plan: Array) -> Array:
            values = symmetry.values(plan)
            if instance.span:
                values[members.span] = instance.length(plan)
            return definitions.completed(values)

        if instance.span:
            base[members.span] = 0.0
        offset = definitions.substituted.objective(base)
        space = Space(instance.cost_of, step=instance.step, unit=unit_of(program.cost))
        return Binding(instance, space, explained_rows, offset, from_model, to_model, _steps, ["structures.groups"])


def _steps(lane: Lane[Instance]) -> Steps:
    from matheur.structures.groups.descent import steps

    return steps(lane)
