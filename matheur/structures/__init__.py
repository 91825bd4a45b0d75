"""Searches for what is found inside a Program. Each folder here is one structure, and is listed nowhere else.

Its `detect.detect(analysis)` gives a layout or None, from NumPy alone. Only then is `search` imported, whose
`Structure(layout)` is a `Match`.
"""

import importlib
import pkgutil
from collections.abc import Iterator

from matheur.analysis.analysis import Analysis
from matheur.engine.matches import Match


def matches_in(analysis: Analysis) -> Iterator[Match]:
    for folder in pkgutil.iter_modules(__path__, f"{__name__}."):
        if (layout := importlib.import_module(f"{folder.name}.detect").detect(analysis)) is not None:
            yield importlib.import_module(f"{folder.name}.search").Structure(layout)
