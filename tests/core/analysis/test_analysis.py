"""What an analysis computes again, and what it shares."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from hrv_core._analysis import Analysis
from hrv_core._base import Cache
from hrv_core._measures import counting, fuzzy
from hrv_core._settings import Settings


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
    assert work_for(measure="apen", N=5000) == 3  # a short window's counts are not worth keeping
    assert work_for(measure="sampen", N=5000) == work_for(measure="capen", n=4, N=5000) == 0
