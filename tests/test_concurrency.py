"""Threads, cancelling and caches."""

import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import hrv_core as hrv
from hrv_core import _parallel
from hrv_core._analysis.analysis import Analysis
from hrv_core._cache import Cache, digest
from hrv_core._measures import counting, fuzzy
from hrv_core._parallel import run_all
from hrv_core._settings.settings import Settings


def test_simultaneous_visitors_get_the_same_values(simulated):
    def visit(r, cache):
        analysis = Analysis(simulated, Settings(N=200, r=r), cache)
        return analysis.measure(measure=["sampen", "fuzzymen"], n=[1, 2]).values

    shared, tolerances = Cache(2_000_000), [0.2, 0.3] * 5  # small enough to evict all the time
    with ThreadPoolExecutor(10) as pool:
        results = list(pool.map(lambda r: visit(r, shared), tolerances))
    alone = {r: visit(r, Cache(0)) for r in set(tolerances)}
    for r, result in zip(tolerances, results, strict=True):
        np.testing.assert_array_equal(result, alone[r])
    assert 0 < shared.nbytes <= 2_000_000


def test_a_slider_move_recomputes_only_what_changed(simulated, monkeypatch):
    calls = []
    for module, name in ((fuzzy, "_collect"), (counting, "match_sums")):
        original = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a, f=original, n=name: calls.append(n) or f(*a))
    analysis = Analysis(replace(simulated, members=simulated.members[:3]), Settings(measure="fuzzyen"), Cache(10**8))

    def work_for(**changes):
        calls.clear()
        analysis.changed(**changes).measure()
        return len(calls)

    assert work_for() == 6
    assert work_for(r=0.3) == work_for(n=3) == work_for(r_unit="chon") == work_for(c=0.69) == 0
    assert work_for(measure="fuzzymen") == work_for(N=500) == 6
    assert work_for(measure="apen") == 3
    assert work_for(measure="sampen") == work_for(measure="capen", n=4) == 0


def test_the_cache_goes_by_every_value():
    x = np.zeros(600_000)
    y = x.copy()
    y[123_457] = 1e-9
    assert digest(x) == digest(x.copy()) != digest(y)


def test_the_cache_drops_the_least_recently_used():
    cache, made = Cache(30_000), []
    for key in "abcadab":
        cache.get(key, lambda key=key: made.append(key) or np.zeros(1000))
    assert made == list("abcdb")
    assert cache.get("huge", lambda: np.ones(10_000)).sum() == 10_000
    assert cache.nbytes <= 30_000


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


def test_the_input_is_left_as_it_was():
    x = np.random.default_rng(0).normal(800, 40, 300)
    before = x.copy()
    hrv.sweep([x], ["apen", "fuzzymen"], r=[0.1, 0.2])
    np.testing.assert_array_equal(x, before)


def test_heavy_items_are_shared_even_after_light_ones(monkeypatch):
    monkeypatch.setattr(_parallel, "CORES", 2)

    def item(k):
        until = time.thread_time() + (0.003 if k >= 500 else 0)
        while time.thread_time() < until:
            pass
        return threading.get_ident()

    assert len(set(run_all(item, range(620))[500:])) == 2


def test_simultaneous_first_visitors_do_not_deadlock_on_imports():
    root = Path(__file__).parents[1]
    scripts = [root / "app.py", *sorted(root.glob("pages/*.py"))]
    imports = [
        [line for line in path.read_text("utf-8").splitlines() if line.startswith(("import ", "from "))]
        for path in scripts
    ]
    code = f"""
from concurrent.futures import ThreadPoolExecutor
import streamlit
list(ThreadPoolExecutor(20).map(lambda lines: exec(chr(10).join(lines), {{}}), {imports!r}))
"""
    subprocess.run([sys.executable, "-c", code], cwd=root, check=True, timeout=120)
