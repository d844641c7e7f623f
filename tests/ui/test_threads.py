"""Python's settings for many visitors."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property

from hrv_ui import _threads


def test_two_instances_compute_a_cached_property_at_the_same_time(monkeypatch):
    monkeypatch.setattr(cached_property, "__get__", cached_property.__get__)  # so that it is put back
    monkeypatch.setattr(sys, "setswitchinterval", lambda seconds: None)
    _threads.prepare()
    both = threading.Barrier(2, timeout=10)

    @dataclass(frozen=True)
    class Slow:
        @cached_property
        def place(self):
            return both.wait()

    pair = [Slow(), Slow()]
    with ThreadPoolExecutor(2) as pool:
        places = list(pool.map(lambda each: each.place, pair))
    assert sorted(places) == [0, 1]
    assert [each.place for each in pair] == places
    assert isinstance(Slow.place, cached_property)
