"""A search of another form of a problem, inside the search of the problem itself."""

from collections.abc import Callable
from dataclasses import replace

from matheur.core.arrays import Array
from matheur.core.clock import Clock
from matheur.core.result import Status
from matheur.search.pool import Member
from matheur.search.search import Search
from matheur.search.space import Space


class NestedSearch(Search):
    """A search of another form of the parent's problem, on the parent's clock and stop rules.

    `forward` takes each improvement to the parent. With `shift` given, the two forms are the same problem, their
    costs differ by `shift`, and bounds pass up too. With `credited`, all its time goes under that one name.
    """

    def __init__(
        self,
        parent: Search,
        space: Space,
        forward: Callable[[Member], object],
        shift: float | None = None,
        credited: str = "",
        clock: Clock | None = None,
    ) -> None:
        options = replace(parent.options, target=None, stall=None, gap=0.0, library_gap=None)
        super().__init__(space, options, clock or parent.clock)
        self.parent, self._shift = parent, shift
        self._forward, self._credited = forward, credited
        self.is_strict = parent.is_strict
        self.details = {} if credited else parent.details

    @property
    def root(self) -> Search:
        return self.parent.root

    @property
    def done(self) -> bool:
        return self.parent.done or super().done

    def offer(self, vector: Array, source: str) -> Member | None:
        before = self.cost
        member = super().offer(vector, source)
        if member is not None and member.cost < before:
            self._forward(member)
            self._pass_bound()
        return member

    def raise_bound(self, bound: float, source: str) -> None:
        super().raise_bound(bound, source)
        self._pass_bound()

    def _pass_bound(self) -> None:
        if self._shift is not None:
            self.parent.raise_bound(self.bound + self._shift, self._bounds.best.source)

    def conclude(self, verdict: Status, reason: str = "") -> None:
        super().conclude(verdict, reason)
        if self._shift is not None:
            self.parent.conclude(verdict, reason)

    def spend(self, source: str, seconds: float, counts: bool = True) -> None:
        self.parent.spend(self._credited or source, seconds, counts)

    def step(self, source: str, text: str) -> None:
        self.parent.step(source, text)

    def note_error(self, text: str) -> None:
        self.parent.note_error(text)
