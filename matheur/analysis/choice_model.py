"""A model as its choices: what is decided, what follows from that, and which rows are soft."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from matheur.analysis.blocks import Blocks, decompositions
from matheur.analysis.choices import tight_choices, with_loose_choices
from matheur.analysis.definitions import Definitions, definitions
from matheur.analysis.dependents import Dependents, Pushes, dependents_in, flags_in, with_ranges
from matheur.analysis.parts import Part, unfixed_part
from matheur.analysis.rows import Rows
from matheur.analysis.slacks import Slacks, SoftSides, slacks_in
from matheur.core.arrays import Array, common_step, least_in_lines
from matheur.core.program import Program

MOST_VALUES = 64  # of a decision; one with more is an amount or a time, which steps of one do not search


@dataclass(frozen=True)
class ChoiceModel:
    """It has the same optimum as the `whole` model, once the soft rows' prices are paid."""

    whole: Program
    program: Program  # over the decisions and the dependents, with the rows' hard sides
    dependents: Dependents
    choice_of: Array  # for each variable, the row of its choice, or -1
    _definitions: Definitions
    _part: Part
    _slacks: Slacks

    @property
    def soft(self) -> SoftSides:
        return self._slacks.soft

    @cached_property
    def rows(self) -> Rows:
        return Rows(self.program)

    @cached_property
    def is_decision(self) -> Array:
        return self.dependents.direction == 0

    @cached_property
    def columns(self) -> Array:
        """Of its variables in the whole model."""
        return self._part.columns[self._slacks.kept]

    @cached_property
    def is_choice(self) -> Array:
        """A mask of the rows."""
        return np.bincount(self.choice_of + 1, minlength=self.program.height + 1)[1:] > 0

    @cached_property
    def decompositions(self) -> list[Blocks]:
        return decompositions(self.rows, self.is_decision, self.is_choice)

    @cached_property
    def cost_sizes(self) -> Array:
        """What single steps can cost. Where a choice must be made, an option costs what it adds to the cheapest."""
        program, choice = self.program, self.choice_of
        cheapest = least_in_lines(program.matrix, program.cost)[choice]
        costs = program.cost - np.where((choice >= 0) & (program.row_lower == program.row_upper)[choice], cheapest, 0.0)
        prices = np.array([self.soft.price_below, self.soft.price_above]) * program.usual_entries
        sizes = np.abs(np.append(costs, prices))
        return sizes[sizes > 0] if sizes.any() else np.ones(1)

    @cached_property
    def step(self) -> float:
        """The grid above the constant on which the optimum lies, or 0. Slacks and dependents may be whole unasked."""
        program, soft, prices = self.program, self.soft, np.array([self.soft.price_below, self.soft.price_above])
        units = np.where(self.rows.lengths > 0, np.abs(self.rows.first(self.rows.data)), 1.0)
        np.minimum.at(units, program.entry_rows, np.abs(program.matrix.data))
        is_whole = Rows(replace(program, row_lower=soft.lower, row_upper=soft.upper)).is_whole_in(
            units, program.integer
        )
        if program.cost[~program.integer].any() or prices[:, ~is_whole].any():
            return 0.0
        return common_step(np.append(program.cost, prices * units))

    def of(self, program: Program) -> ChoiceModel | None:
        """Itself, unless the program has other costs or rows."""
        return self if program is self.whole else choice_model(program, definitions(program))

    def lifted(self, values: Array) -> Array:
        """The whole model's values."""
        return self._definitions.completed(self._part.lifted(self._slacks.completed(values)))


def choice_model(whole: Program, defined: Definitions) -> ChoiceModel | None:
    """None where some variable is neither a small integer nor follows from those."""
    if not defined.substituted.integer.any() or _has_free_amounts(defined.substituted):
        return None
    if (part := unfixed_part(defined.substituted, defined.columns)) is None or not part.program.height:
        return None
    slacks = slacks_in(part.program)
    program, rows = slacks.program, Rows(slacks.program)
    pushes = Pushes(rows, slacks.soft)
    is_flag = flags_in(pushes)
    choice_of = tight_choices(rows, is_flag)
    if (dependents := dependents_in(pushes, choice_of >= 0, is_flag)) is None:
        return None
    is_decision = dependents.direction == 0
    if not is_decision.any() or (program.upper - program.lower)[is_decision].max() >= MOST_VALUES:
        return None
    choice_of = with_loose_choices(rows, choice_of, is_decision)
    return ChoiceModel(whole, with_ranges(program, dependents), dependents, choice_of, defined, part, slacks)


def _has_free_amounts(program: Program) -> bool:
    """A quick way out for flows and stocks: an equation over three continuous variables that are no slacks."""
    is_amount = ~program.integer & (program.lower < program.upper) & (np.diff(program.by_column.indptr) > 1)
    return bool(is_amount.any() and (Rows(program).count(is_amount)[program.row_lower == program.row_upper] > 2).any())
