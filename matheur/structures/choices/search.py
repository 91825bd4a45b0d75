"""One search for all models of choices. A plan is the model's own values."""

from matheur.analysis.choice_model import ChoiceModel
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.engine.matches import Binding, on_whole_model
from matheur.engine.portfolio import Steps

_TRIAL = 0.03  # its first two rounds; it fits half of all models, and is ahead on few of them


class Structure:
    name = "choices"

    def __init__(self, model: ChoiceModel) -> None:
        self._model = model
        counts = {
            "choices": model.is_choice.sum(),
            "lone variables": (model.is_decision & (model.choice_of < 0)).sum(),
            "that follow": (~model.is_decision).sum(),
            "soft rows": model.soft.is_soft.sum(),
        }
        self.description = "a model of choices: " + ", ".join(f"{n:,} {what}" for what, n in counts.items() if n)

    def bind(self, program: Program) -> Binding | None:
        model = self._model.of(program)
        return on_whole_model(program, model, _steps, "structures.choices", _TRIAL) if model else None


def _steps(lane: Lane[ChoiceModel]) -> Steps:
    from matheur.structures.choices.annealing import steps

    return steps(lane)
