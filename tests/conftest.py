import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from matheur.cli import main
from matheur.core.clock import Clock
from matheur.engine import run
from matheur.mip.subsolvers import highs_tree
from matheur.search.search import STRICT

settings.register_profile(
    "quick", max_examples=30, deadline=None, derandomize=True, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")

os.environ[STRICT] = "1"  # so that an error in a move fails the test, in child processes too

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session", autouse=True)
def compiled(request):
    """So that no test's timing or output depends on being the first. The front ends' tests need few kernels."""
    if any(test.path.parent.name not in ("frontends", "dropin") for test in request.session.items):
        assert main(["warmup"]) == 0


@pytest.fixture(scope="session")
def data():
    """The folder of public benchmark files."""
    folder = Path(os.environ.get("MATHEUR_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the public benchmark files are absent; set MATHEUR_DATA to their folder")
    return folder


@pytest.fixture
def cluster():
    """A client of two Dask workers, each a process on loopback."""
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**settings) as local, distributed.Client(local) as client:
        yield client


@pytest.fixture
def end_time_in(monkeypatch):
    """A function that moves the running solve's time limit to so many seconds from now.

    A test that needs a solution and then a time-out calls it from its callback, so no machine is too slow for it.
    """
    clocks = []
    monkeypatch.setattr(run, "Clock", lambda limit: clocks.append(Clock(limit)) or clocks[-1])

    def end_time_in(seconds):
        clocks[-1].limit = min(clocks[-1].limit, clocks[-1].seconds + seconds)

    return end_time_in


@pytest.fixture
def interruptible():
    """A background job ignores SIGINT, and its children would too. With a handler here, they start with their own."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def without_highs_tree(monkeypatch):
    """HiGHS closes a small model at once, and so would hide the rest of the default."""
    monkeypatch.setattr(highs_tree, "solve_whole", lambda *_, **__: None)
