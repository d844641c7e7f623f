"""Where a window lies."""

from dataclasses import replace

import numpy as np
import pytest
from support.series import CALM

from hrv_core._data import Entry, Recording
from hrv_core._datasets import uploaded_dataset
from hrv_core._measures import Reason


@pytest.mark.parametrize("length", [3, 10, 11, 1999, 2000, 2001, 4000])
@pytest.mark.parametrize("size", [5000, 5001])
def test_windows_equal_plain_slicing(window, size, length):
    normal = np.random.default_rng(1).random(size) < 0.9
    x = np.where(np.arange(size) % 500 == 7, 2501, CALM[:size])
    recording, kept = Recording("a", x, normal=normal), x[normal & (x <= 2500) & (x >= 770)]
    for where, start in (("centre", (kept.size - length) // 2), ("start", 0), ("offset", 77)):
        found = window(recording, length, beats="nn", shortest_ms=770, window=where, offset=77)
        np.testing.assert_array_equal(found, kept[start : start + length])
    assert window(recording, size) == Reason.SHORTER_THAN_N


def test_a_clock_window_counts_the_time_of_dropped_intervals(window):
    x = np.r_[np.full(600, 1000.0), 1_200_000, CALM]  # 10 minutes, then a gap of 20
    recording = Recording("a", x, clock_s=23.75 * 3600)
    np.testing.assert_array_equal(window(recording, 50, window="clock", clock_h=0.25), CALM[:50])
    assert window(recording, 50, window="clock", clock_h=12) == Reason.CLOCK_NOT_COVERED
    assert window(replace(recording, clock_s=None), 50, window="clock") == Reason.NO_CLOCK


def test_sleep_and_wake_are_the_slowest_and_fastest_six_hours(window):
    day = np.concatenate(
        [
            np.full(int(hours * 3_600_000 / ms), ms)
            for hours, ms in ((3, 800.0), (6.1, 1000), (4, 800), (6.1, 600), (2, 800))
        ]
    )
    assert window(Recording("a", day), window="sleep").tolist() == [1000] * 21_600
    assert set(window(Recording("a", day), 100, window="wake")) == {600}
    assert window(Recording("a", CALM), window="sleep") == Reason.UNDER_SIX_HOURS


def test_a_row_of_long_windows_loads_the_recording_once(analyse):
    x, loads = np.random.default_rng(2).normal(800, 30, 30_001), []
    recording = Recording("a", x)
    entry = Entry.of(recording, lambda: loads.append(1) or recording)
    windows = analyse(uploaded_dataset([recording]).cohort).windows(entry)
    for lengths, count in ((range(2500, 5001, 500), 1), ((10_000, 20_000, 10_000), 2), ((20_001,), 4)):
        for length in lengths:
            np.testing.assert_array_equal(windows(length).rr_ms, x[(x.size - length) // 2 :][:length])
        assert len(loads) == count
