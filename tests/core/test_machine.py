import os

import pytest

from matheur.core.machine import usable_cores


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="only Linux pins a process")
def test_the_count_of_cores_follows_the_affinity():
    cores, before = os.sched_getaffinity(0), usable_cores()
    os.sched_setaffinity(0, {min(cores)})
    try:
        assert usable_cores() == 1
    finally:
        os.sched_setaffinity(0, cores)
    assert usable_cores() == before <= len(cores)
