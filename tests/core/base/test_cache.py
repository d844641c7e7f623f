"""The cache of results."""

import numpy as np

from hrv_core._base import Cache, digest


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


def test_parts_share_their_bytes_and_never_a_value():
    whole = Cache(30_000)
    for number in range(5):
        assert whole.part_of(f"visitor {number}").get("key", lambda number=number: np.full(1000, number))[0] == number
    assert whole.nbytes == 3 * 8800
    assert whole.peek("key") is None

    whole.part_of("visitor 3").clear()
    held = [whole.part_of(f"visitor {number}").peek("key") is not None for number in range(5)]
    assert held == [False, False, True, False, True]
    assert whole.nbytes == 2 * 8800


def test_scratch_values_push_out_no_results_and_end_with_their_owner():
    whole = Cache(10_000, scratch_bytes=20_000)
    own = whole.part_of("visitor")
    own.get("result", lambda: np.zeros(1000))
    for step in range(5):
        own.scratch.get(step, lambda: np.zeros(1000))
    assert own.peek("result") is not None
    assert [own.scratch.peek(step) is not None for step in range(5)] == [False, False, False, True, True]
    assert whole.scratch.peek(4) is None
    own.clear()
    assert whole.nbytes == 0
