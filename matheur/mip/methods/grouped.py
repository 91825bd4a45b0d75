"""The settings that relax-and-fix and fix-and-optimise share: the user's groups of variables, and a window."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from matheur.core.arrays import Array
from matheur.core.errors import require
from matheur.core.options import check_range
from matheur.core.program import Program
from matheur.engine.lane import Lane
from matheur.mip.given import GIVEN

_DEFAULT_GROUPS = 10


@dataclass(frozen=True, eq=False)
class Grouped:
    groups: Sequence[Any] | None = None  # by default, ten runs of integers in the model's own order
    window: int = 2  # groups that are open at once

    def __post_init__(self) -> None:
        check_range("window", self.window, 1, whole=True)
        if self.groups is not None:
            object.__setattr__(
                self, "groups", [g if hasattr(g, "__len__") or hasattr(g, "name") else list(g) for g in self.groups]
            )
            require(self.groups, "groups must hold at least one group of variables")

    def columns(self, lane: Lane[Program]) -> list[Array]:
        """The integers of each group."""
        program, model = lane.instance, GIVEN.of(lane.search.origin).model
        if self.groups is None or model is None:
            return np.array_split(program.integers, max(1, min(_DEFAULT_GROUPS, len(program.integers))))
        groups = [model.columns(group) for group in self.groups]
        return [group[program.integer[group]] for group in groups]
