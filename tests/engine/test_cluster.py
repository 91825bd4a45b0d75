import os
import time

import numpy as np
import psutil

import matheur
from tests.oracles import toy


def test_lanes_on_a_cluster_trade_and_outlive_a_lost_worker(cluster):
    home, (victim, _) = os.getpid(), cluster.run(os.getpid).values()

    class Relay:
        """The victim finds a solution and is killed. The other worker must be handed it before it finds a better."""

        def run(self, lane):
            search = lane.search
            if os.getpid() == victim:
                search.offer(np.array([1.0, 1.0]), "victim")
            elif os.getpid() != home:
                while not search.done and (search.best is None or psutil.pid_exists(victim)):
                    time.sleep(0.01)
                search.offer(search.best.vector + np.array([2, 0]), "survivor")
            while not search.done and not (os.getpid() == home and search.cost == -11 and search.notes):
                time.sleep(0.01)

    def kill_the_finder(found):
        if found.source == "victim (cluster)":
            psutil.Process(victim).kill()

    result = matheur.solve(toy(), client=cluster, method=Relay(), time_limit=300, callback=kill_the_finder)
    assert [point[1:3] for point in result.trace] == [(5, "victim (cluster)"), (11, "survivor (cluster)")]
    assert result.stopped_by == "finished" and "was lost" in result.notes[0]
