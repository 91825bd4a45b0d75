"""Presents a user's own model to the engine as a `Problem`, and lists the methods for it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from matheur.analysis.analysis import ANALYSIS
from matheur.analysis.index_sets import column_indices, index_axes
from matheur.core.arrays import Array
from matheur.core.program import Program
from matheur.engine.command import Command
from matheur.engine.flags import ENCODING_FLAG, Flag
from matheur.engine.lane import Formulation, Lane, Method
from matheur.files.cells import is_table
from matheur.files.solution_files import parse_solution, quoted, solution_text, stored_solution, unquoted
from matheur.files.tables import read_table
from matheur.files.text import PathLike, encoded, extension, read_text, write_atomically
from matheur.frontends.from_file import maximizing
from matheur.frontends.given_values import given_values
from matheur.frontends.model import Model, Values
from matheur.frontends.translation import as_model
from matheur.mip.auto.method import Auto, is_tiny
from matheur.mip.diagnosis import explain
from matheur.mip.given import GIVEN, Detector, Functions
from matheur.mip.methods.fix_and_optimize import FixAndOptimize
from matheur.mip.methods.highs import PlainHighs
from matheur.mip.methods.lns import LNS
from matheur.mip.methods.local_branching import LocalBranching
from matheur.mip.methods.pivot_complement import PivotComplement, PivotTabu
from matheur.mip.methods.relax_and_fix import RelaxAndFix
from matheur.mip.methods.relinking import Relinking
from matheur.mip.methods.repair import Repair
from matheur.mip.methods.tabu import Tabu
from matheur.search.search import Search
from matheur.search.space import Space, program_space

GENERAL_METHODS: dict[str, Method] = {
    "highs": PlainHighs(),
    "lns": LNS(),
    "local-branching": LocalBranching(),
    "pivot-complement": PivotComplement(),
    "pivot-tabu": PivotTabu(),
    "pivot-tabu-basic": PivotTabu.basic(),
    "pivot-tabu-faster": PivotTabu.faster(),
    "tabu": Tabu(),
    "relinking": Relinking(),
    "repair": Repair(),
}


def _index_axes(model: Model) -> list[Array]:
    """Those of its standard form, where a helper variable has the index of the one that it stands for."""
    indices, helpers = column_indices(model.program, model.indices), model.standard.helpers
    if helpers is not None and indices:
        indices = [indices[origin] if origin >= 0 else ("", ()) for origin in helpers.origins.tolist()]
    return index_axes(indices, model.form.integer)


class Models(Command[Model, Values]):
    name = "model"
    summary = "a model: .mps or .lp (also .gz), or a .py file whose build() returns one"
    instance_type = Model
    flags = (Flag("--maximize", "maximise, whatever the file says", {"action": "store_true"}), ENCODING_FLAG)
    methods: ClassVar[Mapping[str, Method]] = {
        "auto": Auto(),
        **GENERAL_METHODS,
        "relax-and-fix": RelaxAndFix(),
        "fix-and-optimize": FixAndOptimize(),
    }

    def __init__(self, detect: Detector, *functions: Functions) -> None:
        """`functions` are the user's neighbourhoods and heuristics."""
        self._detect, self._functions = detect, functions

    def begin(self, instance: Model, search: Search) -> float | None:
        GIVEN.of(search, instance, self._detect, *self._functions)
        ANALYSIS.of(search, instance.form, lambda: _index_axes(instance))
        return None

    def read(self, path: Any, **flags: Any) -> Model:
        model = as_model(encoded(path, flags.get("encoding")), bool(flags.get("rows_to_come")))
        return maximizing(model) if flags.get("maximize") else model

    def is_tiny(self, instance: Model) -> bool:
        return instance.conditions is None and is_tiny(instance.program)

    def searched(self, instance: Model) -> Program:
        return instance.form

    def portable(self, searched: Program) -> Model:
        return Model(replace(searched, row_names=None, names=searched.names and list(searched.names)))

    def space(self, instance: Model) -> Space:
        standard, original = instance.standard, instance.program
        space = program_space(standard.program)

        def cost_in_both(vector: Array) -> float | None:
            cost, values = space.cost_of(vector), standard.user_values(vector)
            if cost is None or next(instance.faults(values), None):
                return None
            return (
                cost if instance.conditions is None else (-1 if original.maximize else 1) * instance.objective(values)
            )

        cost_of = cost_in_both if standard.has_other_variables else space.cost_of
        return replace(space, cost_of=cost_of, maximize=original.maximize, doubt=standard.doubt)

    def decode(self, instance: Model, vector: Array) -> Values:
        return Values(instance, instance.standard.user_values(vector))

    def encode(self, instance: Model, start: Any) -> Array:
        values = given_values(instance, start)
        whole = np.round(values)
        values = np.where(instance.program.integer & (np.abs(values - whole) <= 1e-6), whole, values)
        return instance.standard.vector(values)

    def faults(self, instance: Model, vector: Array) -> list[str]:
        values = instance.standard.user_values(vector)
        missing = int(np.isnan(values).sum())
        return (
            [f"it has no value for {missing} of {len(values)} variables"] if missing else list(instance.faults(values))
        )

    def formulation(self, instance: Model) -> Formulation:
        return Formulation(instance.form, np.asarray, np.asarray)

    def explain(self, instance: Model, ended: Search, lane: Lane[Any]) -> None:
        explain(instance, ended, lane)

    def remarks(self, instance: Model) -> list[str]:
        return [*instance.notes, *filter(None, [instance.standard.doubt])]

    def describe(self, instance: Model, solution: Values) -> str:
        nonzeros = np.flatnonzero(solution.array)
        lines = [f"{quoted(instance.program.name(column))} = {solution.array[column]:.10g}" for column in nonzeros[:12]]
        more = [f"and {len(nonzeros) - 12:,} more nonzero values; --solution writes them all"] * (len(nonzeros) > 12)
        return "\n".join(lines + more)

    def best_known_names(self, path: PathLike, flags: Mapping[str, Any]) -> list[str]:
        name = super().best_known_names(path, flags)[0]
        return [f"{name}:max" if flags.get("maximize") else name]

    def solution_rows(self, instance: Model, solution: Values) -> list[Sequence[Any]]:
        return [("variable", "value"), *((quoted(name), value) for name, value in solution.items())]

    def write_solution(self, instance: Model, solution: Values, path: PathLike) -> None:
        if is_table(path) or extension(path) == ".json":
            super().write_solution(instance, solution, path)
        else:
            write_atomically(path, solution_text(instance.objective(solution.array), solution.to_json()))

    def read_solution(self, instance: Model, path: PathLike) -> Any:
        return self.read_stated(instance, path)[0]

    def read_stated(self, instance: Model, path: PathLike) -> tuple[Array, float | None]:
        """A file's values, and the objective that it states. A whole solution leaves out zeros; a start may not."""
        if is_table(path):
            table = read_table(path, [("variable", "value")])
            names = map(unquoted, table.texts("variable", distinct=True))
            values = dict(zip(names, table.numbers("value"), strict=True))
            return given_values(instance, values), None
        text = read_text(path)
        if text.lstrip().startswith("{") or extension(path) == ".json":
            return np.nan_to_num(given_values(instance, stored_solution(path, text))), None
        values, stated = parse_solution(path, text, instance.program.column_of)
        given = given_values(instance, values)
        return given if stated is None else np.nan_to_num(given), stated
