"""A model as a `Problem` for one solve, with what that solve asks beyond the usual: lazy constraints and duals."""

from dataclasses import replace
from typing import Any

from matheur.core.arrays import Array
from matheur.core.result import Result, Status
from matheur.engine.lane import Lane, Method
from matheur.frontends.given_values import given_values
from matheur.frontends.model import Model, Values
from matheur.mip.auto.method import Auto
from matheur.mip.given import Detector, Functions
from matheur.mip.lazy.judge import Judge, LazyFunction
from matheur.mip.lazy.method import WithLazyRows
from matheur.mip.methods.highs import PlainHighs
from matheur.mip.pricing import Prices, is_plain_lp, prices, seconds_to_keep_back
from matheur.mip.problem import Models
from matheur.search.guard import guarded
from matheur.search.search import Search

_NO_DUALS = "there are no duals: the LP with the integers fixed was not solved in time, or its answer failed the check"
_NO_OBJECTIVE = "the model has no objective, or a constant one, so any solution is optimal"


class OneSolve(Models):
    def __init__(
        self,
        detect: Detector,
        neighbourhoods: Functions,
        heuristics: Functions,
        lazy: LazyFunction | None,
        duals: bool | None,
    ) -> None:
        """With `duals` None, they are found if the model asks for them."""
        super().__init__(detect, neighbourhoods, heuristics)
        self._lazy, self._wants_duals = lazy, duals
        self._judge: Judge | None = None
        self._prices: Prices | None = None
        self._search: Search | None = None
        self._is_by_highs = False  # whether an LP goes to HiGHS in one piece

    def wrapped(self, method: Method) -> Method:
        self._is_by_highs = isinstance(method, Auto | PlainHighs) and self._lazy is None
        return method if self._lazy is None else WithLazyRows(method, self._the_judge)

    def _the_judge(self) -> Judge:
        assert self._judge
        return self._judge

    def encode(self, instance: Model, start: Any) -> Array:
        """Unused variables stay where the model holds them, whatever the start says."""
        if instance.unused is not None:
            start, columns = given_values(instance, start), instance.unused.columns
            start[columns] = instance.resting[columns]
        return super().encode(instance, start)

    def remarks(self, instance: Model) -> list[str]:
        free_costs = instance.form.cost[instance.form.lower < instance.form.upper]
        return super().remarks(instance) + [_NO_OBJECTIVE] * bool(free_costs.size and not free_costs.any())

    def begin(self, instance: Model, search: Search) -> float | None:
        super().begin(instance, search)
        self._search = search
        self._wants_duals = instance.wants_duals if self._wants_duals is None else self._wants_duals
        if self._lazy is not None:
            self._judge = Judge(self._lazy, instance, search)
        if not self._wants_duals:
            return None
        come_with_it = is_plain_lp(instance) and self._is_by_highs
        return 0.0 if come_with_it else seconds_to_keep_back(instance, search.clock.limit)

    def finish(self, instance: Model, ended: Search, lane: Lane[Any]) -> None:
        with guarded(ended, "the search for duals"):
            self._prices = prices(instance, ended, lane, self._judge)

    def close(self) -> None:
        if self._judge:
            self._judge.close()
            if self._judge.error:
                raise self._judge.error

    def faults(self, instance: Model, vector: Any) -> list[str]:
        is_cut_off = self._judge and not self._judge.meets_known_rows(vector)
        return super().faults(instance, vector) or ["it breaks a lazy constraint"] * bool(is_cut_off)

    def with_prices(self, result: Result[Values]) -> Result[Values]:
        if not self._wants_duals or result.solution is None or result.status is Status.UNBOUNDED:
            return result
        model, found, best = result.solution.model, self._prices, self._search and self._search.best
        if found is None or not best or best.key != found.key:
            return replace(result, notes=(*result.notes, _NO_DUALS))
        return replace(
            result, duals=Values(model.by_row, found.duals), reduced_costs=Values(model, found.reduced_costs)
        )
