"""The search on a large lattice never ends by itself, so a call that did not yield would time these tests out."""

import multiprocessing
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import steiner_adapt as sa

LATTICE = np.indices((20, 20)).reshape(2, -1).T


@pytest.fixture
def ctrl_c_raises():
    """A background job inherits Ctrl-C as ignored."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@pytest.mark.usefixtures("ctrl_c_raises")
def test_another_thread_runs_and_ctrl_c_stops_the_search(points):
    started, lengths = threading.Event(), []

    def interrupt():
        started.wait()
        lengths.append(sa.solve(points).length)
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        sa.solve(LATTICE, method="exact", progress=lambda _: started.set())
    assert lengths == [sa.solve(points).length]


def test_progress_is_in_words_and_may_end_the_search():
    def stop(words):
        raise TimeoutError(words)

    with pytest.raises(TimeoutError, match=r"[a-z]+"):
        sa.solve(LATTICE, method="exact", progress=stop)


def test_a_time_limit_gives_the_best_tree_so_far():
    tree = sa.solve(LATTICE, method="exact", time_limit=0.2)
    assert tree.optimality == "local"
    assert tree.length < len(LATTICE) - 1


def test_threads_share_a_tree(points):
    tree = sa.solve(points)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda site: tree.adapt(remove=site), range(8))) == [
            tree.adapt(remove=site) for site in range(8)
        ]


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_it_works_after_a_fork(points):
    tree = sa.solve(points)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(sa.solve, (points,)).get(60) == tree
