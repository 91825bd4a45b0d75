"""The default method on one lane: ruin and recreate under annealing, with set partitioning."""

from __future__ import annotations

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels.random import new_state
from matheur.engine.lane import Lane
from matheur.engine.portfolio import Arm, Gain, Signal
from matheur.routing.instance import Instance
from matheur.routing.kernels.anneal import Heat, Moves, anneal
from matheur.routing.kernels.draft import new_draft
from matheur.routing.kernels.evaluation import new_plan, vector_of
from matheur.routing.kernels.plan import ABSENT
from matheur.routing.kernels.ruin import Strings
from matheur.routing.methods.fleet_reduction import SLICE_SECONDS, SLICE_WORK, first_plan
from matheur.routing.methods.graph import Graph
from matheur.routing.methods.long_routes import has_long_routes, is_one_tour, reordered, search_tour
from matheur.routing.methods.set_partitioning import RoutePool, no_log, recombine
from matheur.routing.methods.shared_plan import Loan, SharedPlan, loan_of
from matheur.routing.vectors import count_routes
from matheur.search.state import PerSearch

_LEAST_SHARE = 120  # customers for each lane of a team
_LEAST_ROUTES = 6  # and routes
_LOAN_ROUTES = 16  # annealed at once
_LOAN_CUSTOMERS = 170, 400  # and the range that their customers are kept in
_ROUND = 30  # changes in the first round, over the square of the customers
_PRICE = 100  # of overloading a route by one mean demand, in mean legs
_MIXED_PRICE = 300  # with several kinds of vehicle, where overload can also save the step to a larger one
_PRIZE_PRICE = 20  # and its least in the greatest prizes, or overloading to collect one would always pay
_TAILS = 0.1
_TIMED_TAILS = 0.4  # most exchanges are late, which is seen at once
_VEHICLES, _OPENING = 0.2, 0.1  # with fewer such changes, the mix of the first plan tends to stay
_EAGER, _EAGERNESS = 0.5, 2.0  # with less, routes to far clusters of small prizes are seldom opened
_QUENCH = 0.12  # the last share of a round, in which the temperature falls on to nothing
_LOGGED_FROM = 0.35  # the share of a round after which routes are good enough to pool
_PARTITION_FROM = 0.65
_PARTITIONING = "set-partitioning"
_PARTITION_CLAIM, _PARTITION_STAKE = 0.25, 0.25  # beside annealing from then on; twice as much while it gains
_PARTITION_CUSTOMERS = 300
_PARTITION_SECONDS = 0.5


class _Teams:
    """A small instance gains more from plans that cool apart, and a large one from lanes that share a plan."""

    def __init__(self, lane: Lane[Instance], graph: Graph, start: Array) -> None:
        customers = lane.instance.customers
        self.size = max(1, min(lane.count, customers // _LEAST_SHARE, count_routes(start) // _LEAST_ROUTES))
        changes = _ROUND * max(customers, 30) ** 2
        self.plans = [SharedPlan(graph, start, changes, lane.progress) for _ in range(0, lane.count, self.size)]


_TEAMS, _ROUTES = PerSearch(_Teams), PerSearch(RoutePool)


class Annealer:
    def __init__(
        self,
        lane: Lane[Instance],
        graph: Graph,
        *,
        recombine: bool,
        removed: float,
        longest_string: int,
        blink: float,
        hottest: float,
        coldest: float,
    ) -> None:
        """The keywords are the settings of `RuinAndRecreate`."""
        self.lane, self.graph, self.recombine = lane, graph, recombine
        self.hottest, self.coldest = hottest, coldest
        self.longest_strings = Strings(float(removed), float(longest_string), float(blink))
        self.random = new_state(lane.rng)
        self.pool = _ROUTES.of(lane.search)
        self.log, self.no_log = self.pool.new_log(100_000), no_log()
        mixed, optional = len(graph.net.kinds) > 1, graph.net.optional
        tails = _TIMED_TAILS if graph.net.timed else _TAILS
        self.moves = Moves(tails, _VEHICLES * mixed, _OPENING * (mixed or optional), _EAGER * optional, _EAGERNESS)
        self.leg = self.price = 1.0
        self.columns = 1500.0

    def run(self) -> None:
        lane, graph, customers = self.lane, self.graph, self.lane.instance.customers
        start = first_plan(lane, graph, self._strings(customers / max(1, lane.instance.least_vehicles)), self.random)
        if start is None:
            return
        if has_long_routes(graph, start):
            with lane.turn("lin-kernighan", work=SLICE_SECONDS):
                self._offer(start := reordered(graph, start, self.random), "lin-kernighan")
        if is_one_tour(graph, start):
            search_tour(lane, graph, start, self.random)
            return
        self._take_scales(start)
        teams = _TEAMS.of(lane.search, lane, graph, start)
        shared, size = teams.plans[lane.index // teams.size], teams.size
        loan = float(np.clip(_LOAN_ROUTES * customers / max(1, count_routes(start)), *_LOAN_CUSTOMERS))
        # Some routes must stay behind, or each lane would borrow the same ones again.
        share = 3.0 * customers if size == 1 else customers / (size + 0.5)
        lent = min(_PARTITION_CUSTOMERS, 1.3 * share) if size > 1 or customers > _PARTITION_CUSTOMERS else 0.0

        def partition() -> Gain:
            return lane.gain_of(lambda: self._partition(shared, lent), _PARTITIONING.__eq__)

        def claim() -> float:
            return _PARTITION_CLAIM * (self.recombine and shared.cooled(lane.progress) > _PARTITION_FROM)

        arms = [Arm("annealing", lambda: self._cool(shared, min(loan, share))), Arm(_PARTITIONING, partition, claim)]
        lane.exhaust(lane.in_turns(arms, _PARTITION_STAKE))

    def _cool(self, shared: SharedPlan, customers: float) -> None:
        current, cooled = shared.round, shared.cooled(self.lane.progress)
        if cooled >= 1:
            shared.restart(current, self._best(), shared.changes * 1.1, self.lane.progress)
        else:
            self._anneal(shared, customers, cooled)

    def _take_scales(self, vector: Array) -> None:
        """Temperatures and the price of overload follow the instance's own costs and loads."""
        net, self.leg = self.graph.net, self.graph.mean_leg_cost(vector) or 1.0
        price = (_PRICE if len(net.kinds) == 1 else _MIXED_PRICE) * self.leg
        price = max(price, _PRIZE_PRICE * float(self.graph.prizes.max()))
        self.price = price / (float(net.stops["weight"][net.depots :].mean()) or 1.0)

    def _strings(self, route_size: float) -> Strings:
        removed, longest, blink = self.longest_strings
        return Strings(removed, float(min(longest, route_size)), blink)

    def _anneal(self, shared: SharedPlan, customers: float, cooled: float) -> None:
        lane, net = self.lane, self.graph.net
        with lane.turn("ruin-and-recreate", work=SLICE_SECONDS):
            loan = shared.borrow(lane.index, customers, lane.rng)
            if loan is None:
                lane.search.ended.wait(SLICE_SECONDS)
                return
            served, spare = self.graph.served(loan.vector), loan.vehicles - self.graph.used(loan.vector)
            seeds = np.append(served, loan.absent)
            plan = new_plan(net, loan.vector, loan.routes, spare, min(net.longest, 2 * len(seeds)))
            plan.route_of[loan.absent], best = ABSENT, np.empty(2 * len(seeds), dtype=np.int64)
            temperature = self.leg * self.hottest * (self.coldest / self.hottest) ** cooled
            temperature *= min(1.0, max(0.01, (1 - cooled) / _QUENCH))
            heat = Heat(temperature, self.price, SLICE_WORK)
            log = self.log if self.recombine and cooled > _LOGGED_FROM else self.no_log
            strings = self._strings(len(served) / count_routes(loan.vector) if len(served) else len(seeds))
            draft = new_draft(plan, self.random)
            written, tried, feasible = anneal(net, plan, draft, strings, self.moves, heat, seeds, log, best)
            best = loan.vector if written < 0 else best[:written]
            others = shared.bring_back(lane.index, loan, vector_of(plan) if feasible else best, tried)
            if others is not None:
                self._offer(np.concatenate([others, best]), "ruin-and-recreate")
            self.pool.drain(log)
            # A slice that cannot get rid of its overload is largely lost.
            self.price *= 1.0 if feasible or self.price > 1e100 else 1.5
            lane.search.count("changes", tried)

    def _partition(self, shared: SharedPlan, customers: float) -> Signal | None:
        """At the end of a round, on the best plan; before that, on a loan of so many `customers`, if any."""
        lane, is_cold = self.lane, shared.cooled(self.lane.progress) >= 1
        loan = shared.borrow(lane.index, customers, lane.rng) if customers and not is_cold else None
        if not (loan or is_cold):
            return Signal.PASS
        with lane.turn(_PARTITIONING, work=0.05):
            if loan:
                routes = self._recombined(loan)
                others = shared.bring_back(lane.index, loan, routes, 0)
            else:
                best = self._best()
                chosen = self.graph.nearby_routes(best, _PARTITION_CUSTOMERS, lane.rng)
                others, absent = best[~chosen], self.graph.unserved(best)
                routes = self._recombined(loan_of(self.graph, best[chosen], others, absent, [], lane.instance.fleet))
            if others is not None:
                self._offer(np.concatenate([others, routes]), _PARTITIONING)
        return None

    def _recombined(self, loan: Loan) -> Array:
        """The number of columns follows what HiGHS can finish."""
        lane, graph, held = self.lane, self.graph, loan.vector
        routes, closed = recombine(lane, graph, self.pool, loan, int(self.columns), _PARTITION_SECONDS)
        self.columns = min(20_000, max(300, self.columns * (1.2 if closed else 0.6)))
        return routes if graph.cost(routes) < graph.cost(held) else held

    def _offer(self, vector: Array, source: str) -> None:
        if self.graph.cost(vector) <= self.lane.search.cutoff:
            self.graph.offer(self.lane.search, vector, source)

    def _best(self) -> Array:
        best = self.graph.best(self.lane.search)
        assert best is not None
        return best
