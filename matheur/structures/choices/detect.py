"""Takes any model whose variables are small integers, or follow from those."""

from matheur.analysis.analysis import Analysis
from matheur.analysis.choice_model import ChoiceModel

IS_GENERAL = True


def detect(analysis: Analysis) -> ChoiceModel | None:
    return analysis.choice_model
