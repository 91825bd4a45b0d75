"""Other solvers that `matheur compare` can run on a routing instance."""

from matheur.routing.peers.pyvrp_runs import PEERS

__all__ = ["PEERS"]
