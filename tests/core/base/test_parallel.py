"""Threads and cancelling."""

import threading
import time

import pytest

from hrv_core._base import parallel, run_all


def test_progress_cancels_nested_work_from_the_callers_thread():
    class Superseded(BaseException):
        pass

    done, threads = [], set()

    def progress(share):
        threads.add(threading.get_ident())
        if len(done) > 5:
            raise Superseded

    with pytest.raises(Superseded):
        run_all(lambda _: run_all(lambda k: (time.sleep(0.001), done.append(k)), range(2000)), range(4), progress)
    assert len(done) < 1000
    assert threads == {threading.get_ident()}


def test_an_error_in_any_task_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        run_all(lambda k: 1 / (k - 17), range(40))
    assert run_all(lambda k: run_all(lambda j: j * k, range(3)), range(3)) == [[0, 0, 0], [0, 1, 2], [0, 2, 4]]


def test_heavy_items_are_shared_even_after_light_ones(monkeypatch):
    monkeypatch.setattr(parallel, "CORES", 2)

    def item(k):
        until = time.thread_time() + (0.003 if k >= 500 else 0)
        while time.thread_time() < until:
            pass
        return threading.get_ident()

    assert len(set(run_all(item, range(620))[500:])) == 2
