import os

import psutil

import matheur
from tests.oracles import built


def test_lanes_on_a_cluster_trade_and_outlive_a_lost_worker(cluster):
    home = os.getpid()

    class OnlyAway:
        """Searches only on the cluster, so that every solution must have come from there."""

        def run(self, lane):
            return lane.search.ended.wait() if os.getpid() == home else matheur.LNS().run(lane)

    victims = [next(iter(cluster.run(os.getpid).values()))]

    def kill_one_then_stop(found):
        if victims:
            psutil.Process(victims.pop()).kill()
            killed_at.append(found.seconds)
        return found.seconds > killed_at[0] + 2

    killed_at, model = [], built("set_covering", skills=400, crews=2000)
    result = matheur.solve(model, client=cluster, method=OnlyAway(), time_limit=25, callback=kill_one_then_stop)
    assert any("was lost" in note for note in result.notes) and result.trace[-1].seconds > killed_at[0]
    assert result.trace[-1].source.endswith("(cluster)") and matheur.check(model, result)
