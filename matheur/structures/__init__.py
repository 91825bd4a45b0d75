"""Searches for what is found inside a Program. Each folder here is one structure, and is listed nowhere else.

Its `detect.detect(analysis)` gives a layout or None, from NumPy alone. Only then is `search` imported, whose
`Structure(layout)` is a `Match`. One whose `detect` module sets `IS_GENERAL` is asked last, if no match is exact.
"""

import importlib
import pkgutil
from collections.abc import Iterator

from matheur.analysis.analysis import Analysis
from matheur.engine.matches import Match


def matches_in(analysis: Analysis) -> Iterator[Match]:
    folders = pkgutil.iter_modules(__path__, f"{__name__}.")
    detectors = [importlib.import_module(f"{folder.name}.detect") for folder in folders]
    for detector in sorted(detectors, key=lambda module: getattr(module, "IS_GENERAL", False)):
        if (layout := detector.detect(analysis)) is not None:
            yield importlib.import_module(f"{detector.__package__}.search").Structure(layout)
