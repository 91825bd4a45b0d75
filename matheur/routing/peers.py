"""PyVRP as a peer: one seed for each worker, each in a process of its own, and the best of them counting."""

import math
import multiprocessing
import sys
import time
from multiprocessing.connection import wait
from typing import Any

import numpy as np

from matheur.core.arrays import Array, common_step
from matheur.core.errors import MatheurError
from matheur.engine.problem import Peer, PeerRun
from matheur.routing import checker
from matheur.routing.instance import Instance

_NEVER = 2**52
_REPORT_EVERY = 0.05


def _run_pyvrp(instance: Instance, run: PeerRun) -> None:
    deadline = time.time() + run.time_limit
    # A fork has PyVRP loaded already, so that its import is not charged to it.
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    pipes, children = [], []
    try:
        for worker in range(run.workers):
            ours, theirs = context.Pipe(duplex=False)
            seed = (run.seed * run.workers + worker) % 2**32
            children.append(context.Process(target=_search, args=(instance, seed, deadline, theirs), daemon=True))
            children[-1].start()
            theirs.close()
            pipes.append(ours)
        while pipes:
            ready: list[Any] = wait(pipes)
            for pipe in ready:
                try:
                    run.found(pipe.recv())
                except EOFError:
                    pipes.remove(pipe)
        for child in children:
            child.join()
        if any(child.exitcode for child in children):
            raise MatheurError("a PyVRP process failed")
    finally:
        for child in children:
            child.kill()
            child.join()


def _search(instance: Instance, seed: int, deadline: float, pipe: Any) -> None:
    import pyvrp

    unsent: list[Any] = []
    sent_at = 0.0

    def send(solution: Any) -> None:
        if solution.is_feasible():
            pipe.send(checker.joined([[a.idx + 1 for a in route if a.is_client()] for route in solution.routes()]))

    class Reporter(pyvrp.IteratedLocalSearchCallbacks):
        def on_best(self, best: Any) -> None:
            unsent[:] = [best]

    def should_stop(_: float) -> bool:
        nonlocal sent_at
        now = time.time()
        if unsent and now > sent_at + _REPORT_EVERY:  # not each one: that would take time from its search
            send(unsent.pop())
            sent_at = now
        return now >= deadline

    params = pyvrp.SolveParams(ils=pyvrp.IteratedLocalSearchParams(callbacks=Reporter()))
    send(pyvrp.solve(_problem_data(instance), should_stop, seed, collect_stats=False, params=params).best)


def _problem_data(instance: Instance) -> Any:
    """PyVRP takes whole numbers. All are scaled alike, as its own reader does, and limits are rounded inwards."""
    import pyvrp

    stops = np.arange(instance.customers + 1)
    distances = np.array([instance.legs(stop, stops) for stop in stops.tolist()])
    drives = np.array([instance.drives(stop, stops) for stop in stops.tolist()]) * instance.timed
    opens = instance.windows[:, 0] - min(0, instance.windows[:, 0].min())
    latest = instance.latest_starts - min(0, instance.windows[:, 0].min())
    amounts = [distances, drives, instance.demands, instance.service, opens, latest]
    steps = [common_step(values) for values in amounts]
    scale = next(
        (s for s in (1, 10, 100) if all(step and math.isclose(step * s, round(step * s)) for step in steps)), 1000
    )

    def up(values: Any) -> Array:
        return np.ceil(values * scale - 1e-6).astype(np.int64)

    def down(values: Any) -> Array:
        return np.floor(np.minimum(values * scale + 1e-6, _NEVER)).astype(np.int64)

    points = np.zeros((len(stops), 2)) if instance.flat_points is None else instance.flat_points
    demand, service, early, late = up(instance.demands), up(instance.service), up(opens), down(latest)
    late = np.maximum(early, late)
    clients = [
        pyvrp.Client(stop, [demand[stop]], service_duration=service[stop], tw_early=early[stop], tw_late=late[stop])
        for stop in stops[1:]
    ]
    fleet = pyvrp.VehicleType(
        instance.fleet,
        [down(min(instance.capacity, instance.demands.sum() + len(stops)))],
        fixed_cost=up(instance.vehicle_cost),
        tw_early=early[0],
        tw_late=late[0],
        **({"shift_duration": down(instance.max_duration)} if math.isfinite(instance.max_duration) else {}),
    )
    locations, depot = [pyvrp.Location(x, y) for x, y in points], pyvrp.Depot(0, early[0], late[0])
    return pyvrp.ProblemData(
        locations, clients, [depot], [fleet], [np.rint(distances * scale).astype(int)], [up(drives)]
    )


PEERS = {"pyvrp": Peer(_run_pyvrp, module="pyvrp", package="pyvrp")}
