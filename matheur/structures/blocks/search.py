"""Hands a model of blocks to column generation. A plan is the model's own values."""

from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.engine.matches import Binding, on_whole_model
from matheur.engine.portfolio import Steps
from matheur.structures.blocks.detect import Layout, layout_of

_TRIAL = 0.3  # its first good plan comes only after the root and a whole dive


class Structure:
    name = "blocks"

    def __init__(self, layout: Layout) -> None:
        self._layout, linking = layout, (layout.blocks.block_of_row < 0).sum()
        self.description = f"blocks: {layout.blocks.number:,} with rules of their own, {linking:,} linking rows"

    def bind(self, program: Program) -> Binding | None:
        layout = layout_of(self._layout.model.of(program))
        return on_whole_model(program, layout, _steps, "structures.blocks", _TRIAL) if layout else None


def _steps(lane: Lane[Layout]) -> Steps:
    from matheur.structures.blocks.diving import steps

    return steps(lane)
