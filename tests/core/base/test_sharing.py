"""Work that several threads want at once."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from hrv_core._base import Cache, SharedWork, run_all, while_waiting


class Superseded(BaseException):
    """As Streamlit's own are."""


def supersede(*_):
    raise Superseded


class Held:
    """Work that has begun in another thread, and ends when it is let go."""

    def __init__(self, pool, get, ending):
        begun, self.let_go = threading.Event(), threading.Event()

        def compute():
            begun.set()
            assert self.let_go.wait(30)
            return ending()

        self.future = pool.submit(get, "key", compute)
        assert begun.wait(30)


@pytest.fixture
def pool():
    with ThreadPoolExecutor(8) as threads:
        yield threads


@pytest.mark.parametrize("size", [10, 10_000], ids=["stored", "too large to store"])
def test_those_who_wait_get_the_very_value_of_the_first(pool, size):
    cache, waiting = Cache(30_000), [threading.Event() for _ in range(5)]
    first = Held(pool, cache.get, lambda: np.ones(size))

    def ask(is_waiting):
        with while_waiting(is_waiting.set):
            return cache.get("key", lambda: pytest.fail("computed twice"))

    others = [pool.submit(ask, each) for each in waiting]
    assert all(each.wait(30) for each in waiting)
    assert cache.get("other key", lambda: np.zeros(1)) == 0
    first.let_go.set()
    assert all(other.result() is first.future.result() for other in others)


def test_one_who_waits_takes_over_from_a_cancelled_owner(pool):
    work = SharedWork()
    first = Held(pool, work.get, supersede)
    with while_waiting(first.let_go.set):
        assert work.get("key", lambda: "mine") == "mine"
    assert isinstance(first.future.exception(), Superseded)


def test_one_who_waits_can_be_superseded_and_the_owner_goes_on(pool):
    work = SharedWork()
    first = Held(pool, work.get, lambda: "the first's")
    with pytest.raises(Superseded), while_waiting(supersede):
        work.get("key", lambda: "mine")
    first.let_go.set()
    assert first.future.result() == "the first's"


def test_a_job_whose_tasks_all_wait_is_stopped_by_its_progress(pool):
    work, has_waited = SharedWork(), threading.Event()
    first = Held(pool, work.get, lambda: "the first's")

    def task(_):
        with while_waiting(has_waited.set):
            return work.get("key", lambda: "mine")

    with pytest.raises(Superseded):
        run_all(task, range(4), lambda share: has_waited.is_set() and supersede())
    assert not first.future.done()
    first.let_go.set()


def test_work_may_ask_for_its_own_key_and_nothing_is_kept():
    work = SharedWork()
    assert work.get("key", lambda: work.get("key", lambda: 1) + 1) == 2
    assert work.get("key", lambda: 3) == 3
