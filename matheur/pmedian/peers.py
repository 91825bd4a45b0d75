"""Other p-median solvers, for `matheur compare`. Each runs in a process of its own."""

import time

import numpy as np

from matheur.core import limits
from matheur.core.errors import require
from matheur.engine.command import Peer, PeerRun
from matheur.pmedian.instance import Instance


def _fasterpam(instance: Instance, run: PeerRun) -> None:
    """FasterPAM (Schubert and Rousseeuw 2021) from random starts until the time is up."""
    deadline = time.perf_counter() + run.time_limit
    import kmedoids  # under the GPL: never a dependency, and never imported outside this function

    size = instance.sites
    has_rules = instance.capacities is not None or instance.p is None or instance.fixed_costs.any()
    require(not has_rules, "FasterPAM cannot handle capacities or fixed costs")
    plain = instance.customers == size == len(instance.free) and not instance.metric.has_holes
    require(plain, "FasterPAM needs every customer to be a site that is free to open and can serve all the others")
    limits.within("cells in FasterPAM's matrix", size * size, limits.MATRIX_CELLS)
    costs = instance.metric.block(np.arange(size), np.arange(size))
    costs *= instance.demands[:, None]
    if instance.p == 1:  # for one medoid, kmedoids 0.5 takes the columns to be the customers
        costs = np.ascontiguousarray(costs.T)
    rng, best = np.random.default_rng(run.seed), np.inf
    while True:
        found = kmedoids.fasterpam(costs, instance.p, random_state=int(rng.integers(2**31 - 1)), n_cpu=run.workers)
        if found.loss < best:
            best = found.loss
            run.found(np.sort(found.medoids).astype(np.int64))
        if time.perf_counter() >= deadline:
            return


PEERS = {"fasterpam": Peer(_fasterpam, module="kmedoids", package="kmedoids")}
