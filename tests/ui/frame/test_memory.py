"""Memory goes back to the system."""

import subprocess
import sys

import numpy as np
import pytest
from support.paths import ROOT

from hrv_core._base import Cache
from hrv_ui.frame import datasets, visitors
from hrv_ui.frame.budget import Account, Budget

# A thread frees all but the last of its blocks, which pins the heap beneath it. The file needs only NumPy.
PINNED_HEAP = """
import runpy, threading, time, psutil
memory = runpy.run_path("hrv_ui/frame/memory.py")["keep_tidy"].__globals__
memory["_TIDY_S"] = 0.05
resident, kept = lambda: psutil.Process().memory_info().rss / 1e6, []
before = resident()
thread = threading.Thread(target=lambda: kept.append([b"x" * (50_000 + k) for k in range(1000)][-1]))
thread.start()
thread.join()
print(resident() - before)
memory["keep_tidy"]()
while resident() - before > 10 and time.process_time() < 20:
    pass
print(resident() - before)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="It is glibc that keeps it")
def test_what_a_run_has_freed_leaves_the_process():
    kept, left = map(float, subprocess.check_output([sys.executable, "-c", PINNED_HEAP], cwd=ROOT).split())
    assert kept > 40
    assert left <= 10


def test_results_go_with_their_session_and_the_public_ones_with_the_last(monkeypatch):
    results, budget = Cache(100_000), Budget(1e6)
    monkeypatch.setattr(datasets, "_RESULTS", results)
    monkeypatch.setattr(visitors, "BUDGET", budget)
    accounts = {"first": Account(), "second": Account()}
    for session, account in accounts.items():
        budget.enter(session, account)
    caches = [results, *map(results.part_of, accounts)]
    for cache in caches:
        cache.get("key", lambda: np.ones(10))

    visitors._ended(["first"])
    assert [cache.peek("key") is not None for cache in caches] == [True, False, True]
    visitors._ended(["second"])
    assert results.nbytes == 0
