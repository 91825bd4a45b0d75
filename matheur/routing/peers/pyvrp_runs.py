"""PyVRP as a peer: one seed for each worker, each in a process of its own, and the best of them counting."""

import multiprocessing
import sys
import time
from multiprocessing.connection import wait
from typing import Any

from matheur.core.errors import MatheurError
from matheur.engine.command import Peer, PeerRun
from matheur.routing.instance import Instance
from matheur.routing.peers.pyvrp_data import plan_of, problem_data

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

    data, unsent = problem_data(instance), list[Any]()
    sent_at = 0.0

    def send(solution: Any) -> None:
        if solution.is_feasible():
            pipe.send(plan_of(instance, data, solution))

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
    send(pyvrp.solve(data, should_stop, seed, collect_stats=False, params=params).best)


PEERS = {"pyvrp": Peer(_run_pyvrp, module="pyvrp", package="pyvrp")}
