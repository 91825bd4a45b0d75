"""Runs lanes on a Dask cluster. Each worker runs its own solve, and this one passes incumbents between them."""

import contextlib
import math
import threading
import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from matheur.core.arrays import Array
from matheur.core.errors import require
from matheur.core.result import Status, Stop
from matheur.engine.lane import Lane, Method
from matheur.engine.problem import Problem
from matheur.engine.run import Wrapping, run_method, solve_problem
from matheur.search.search import Search

_EVERY, _LEASE = 0.25, 30.0  # seconds between trades; and without one, before a remote solve gives up


@dataclass
class _Post:
    """What a remote solve and the trades share, on that worker."""

    search: Search | None = None
    called_at: float = field(default_factory=time.monotonic)
    closed: bool = False


_posts: dict[str, _Post] = {}


@dataclass(frozen=True)
class OnCluster(Wrapping):
    """The local lanes go on whatever becomes of the cluster."""

    problem: Problem[Any, Any]
    method: Method
    client: Any
    traders: list[threading.Thread] = field(default_factory=list)

    def __post_init__(self) -> None:
        require(hasattr(self.client, "submit") and hasattr(self.client, "nthreads"), "client must be a Dask Client")

    def run(self, lane: Lane[Any]) -> None:
        if lane.index == 0:
            self._start(self._watch_workers, lane)
        run_method(self.method, lane)
        if self.client.status != "running":  # the calls that would have told of it may still be waiting
            lane.search.note("the cluster's scheduler was lost; the local lanes went on")

    def wait_for_farewell(self) -> None:
        """Give the remote solves a moment to be told of the end, before the caller may close the client."""
        deadline = time.monotonic() + 0.2
        for trader in self.traders:
            trader.join(max(0.0, deadline - time.monotonic()))

    def _start(self, work: Callable[..., None], *arguments: Any) -> None:
        thread = threading.Thread(target=work, args=arguments, name="matheur-trade", daemon=True)
        thread.start()
        self.traders.append(thread)

    def _watch_workers(self, lane: Lane[Any]) -> None:
        """Each worker gets a thread to trade with it, since a call to a dead one hangs until Dask gives up."""
        search, known = lane.search, set[str]()
        try:
            while not search.done:
                threads = self.client.nthreads()
                if known - set(threads):
                    search.note("a worker of the cluster was lost; the others went on")
                for address in set(threads) - known:
                    known.add(address)
                    search.count("cluster lanes", threads[address])
                    self._start(self._trade, lane, address, threads[address], search.options.seed + len(known))
                search.ended.wait(_EVERY)
        except Exception as error:
            search.note(f"the cluster was lost ({type(error).__name__}: {error}); the local lanes went on")

    def _trade(self, lane: Lane[Any], address: str, lanes: int, seed: int) -> None:
        search, token, remaining = lane.search, uuid.uuid4().hex, lane.search.clock.remaining
        limit = max(0.0, remaining) if math.isfinite(remaining) else None
        options = {"time_limit": limit, "workers": lanes, "seed": seed}
        task = _remote_solve, token, self.problem, self.problem.portable(lane.instance), self.method, options
        future = None
        try:
            future = self.client.submit(*task, workers=[address], pure=False)
            while not search.done:
                self._exchange(search, token, address, future)
                search.ended.wait(_EVERY)
        except Exception as error:
            search.note(f"a worker of the cluster was lost ({type(error).__name__}: {error}); the others went on")
        finally:
            with contextlib.suppress(Exception):
                self.client.cancel([future] if future else [])
                self.client.run(_close, token, workers=[address], on_error="ignore")

    def _exchange(self, search: Search, token: str, address: str, future: Any) -> None:
        best = search.best
        answers = self.client.run(_swap, token, best and best.vector, search.cost, workers=[address], on_error="ignore")
        for vector, source, bound in filter(None, answers.values()):
            if vector is None or search.offer(vector, f"{source} (cluster)"):
                search.raise_bound(bound, f"the worker at {address}")
        if future.status == "error":
            search.note(f"a lane on the cluster failed: {future.exception()!r}")
        elif future.status == "finished" and future.result() in (Status.INFEASIBLE, Status.UNBOUNDED):
            search.conclude(future.result())


@dataclass(frozen=True)
class _Posting(Wrapping):
    method: Method
    post: _Post

    def run(self, lane: Lane[Any]) -> None:
        if lane.index == 0:
            self.post.search = lane.search
            threading.Thread(target=self._watch_lease, args=(lane.search,), daemon=True).start()
        run_method(self.method, lane)

    def _watch_lease(self, search: Search) -> None:
        while not search.ended.wait(0.1):
            if self.post.closed or time.monotonic() > self.post.called_at + _LEASE:
                search.stop(Stop.INTERRUPT)


def _remote_solve(
    token: str, problem: Problem[Any, Any], instance: Any, method: Method, options: dict[str, Any]
) -> Status:
    post = _posts.setdefault(token, _Post())
    return solve_problem(problem, instance, _Posting(method, post), None, options, vet=False).status


def _swap(token: str, vector: Array | None, cost: float) -> tuple[Array | None, str, float] | None:
    """Take the best solution of all, and give this worker's if it is better, with its bound."""
    post = _posts.get(token)
    if post is None or (search := post.search) is None:
        return None
    post.called_at = time.monotonic()
    if vector is not None and cost < search.cost:
        search.offer(vector, "cluster")
    bound, best = search.bound, search.best
    return (best.vector, best.source, bound) if best and best.cost < cost else (None, "", bound)


def _close(token: str) -> None:
    if post := _posts.pop(token, None):
        post.closed = True
