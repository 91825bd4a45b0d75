import importlib.util
import subprocess
import sys

import pytest


@pytest.mark.skipif(not importlib.util.find_spec("kmedoids"), reason="the optional peer kmedoids is not installed")
def test_the_fasterpam_peer_reports_solutions_from_its_own_process():
    code = """
from matheur import pmedian
from matheur.pmedian.problem import PROBLEM
from matheur.engine.command import PeerRun
instance = pmedian.Instance.from_points([[0, 0], [1, 0], [2, 0], [9, 0]], 1, demands=[1, 1, 1, 9])
PROBLEM.peers["fasterpam"].run(instance, PeerRun(0.0, 1, 0, print, print))
"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[3]\n"
