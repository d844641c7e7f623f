"""The rate and the gaps that time stamps give, however they are rounded, shared or late."""

import numpy as np
import pytest

from hrv_core._signals.tabular.stamps import Stamps
from hrv_core._signals.tabular.timing import timing_of

PACKET = 25


def timing(stamps, unit_s=1.0, modulus=None):
    kept = Stamps("a", modulus)
    for start in range(0, stamps.size, 7001):
        kept.add(np.arange(stamps.size)[start : start + 7001], stamps[start : start + 7001])
    return timing_of(*kept.kept(), unit_s)


def per_packet(values):
    return np.repeat(values[::PACKET], PACKET)[: values.size]


def arrival(t, rng):
    """Of each packet, a few ms late."""
    return per_packet(t + rng.uniform(0, 0.03, t.size))


def with_stalls(t, _):
    """Every 20 s nothing arrives for two, and then it all does."""
    return np.where((t % 20 > 7) & (t % 20 < 9), t - t % 20 + 9, per_packet(t))


def with_strays(t, _):
    return np.where(np.arange(t.size) % 5003 == 700, 0, t)


STAMPINGS = {
    "exact": lambda t, _: t,
    "to the ms": lambda t, _: t.round(3),
    "to 10 ms": lambda t, _: t.round(2),
    "whole seconds": lambda t, _: np.floor(t),
    "single precision": lambda t, _: np.float32(t).astype(float),
    "jitter": lambda t, rng: t + rng.normal(0, 0.003, t.size),
    "shared": lambda t, _: per_packet(t),
    "only a packet's first": lambda t, _: np.where(np.arange(t.size) % PACKET, np.nan, t),
    "shared and late": arrival,
    "counted back from arrival": lambda t, rng: arrival(t, rng) + t - per_packet(t),
    "in bursts": lambda t, rng: arrival(t, rng) + np.arange(t.size) % PACKET * 2e-5,
    "stalls": with_stalls,
    "drift": lambda t, _: t + 0.005 * np.sin(t / 40),
    "16 bits of ms": lambda t, _: (1000 * t).round() % 65_536 / 1000,
    "midnight": lambda t, _: (t + 85_350) % 86_400,
    "strays": with_strays,
}


@pytest.mark.parametrize("rate_hz", [130.16, 360, 800, 1024])
@pytest.mark.parametrize("stamping", STAMPINGS)
def test_only_lost_samples_are_gaps(stamping, rate_hz):
    rng, places = np.random.default_rng(0), np.arange(round(100 * rate_hz) // PACKET * PACKET)
    unbroken = timing(STAMPINGS[stamping](1000.3 + places / rate_hz, rng))
    assert unbroken.rate_hz == pytest.approx(rate_hz, rel=1e-3 if stamping == "stalls" else 2e-4)
    assert (unbroken.resumes, unbroken.restarts, unbroken.is_steady) == ((), 0, True)

    start, lost = round(33 * rate_hz) // PACKET * PACKET, round(3 * rate_hz) // PACKET * PACKET
    broken = timing(STAMPINGS[stamping](1000.3 + np.delete(places, slice(start, start + lost)) / rate_hz, rng))
    assert broken.rate_hz == pytest.approx(rate_hz, rel=2e-3 if stamping == "stalls" else 4e-4)
    stored, place = np.array(broken.resumes).T
    assert stored == pytest.approx(start, abs=rate_hz if stamping == "whole seconds" else 0.02 * rate_hz)
    assert place[-1] - stored[-1] == pytest.approx(lost, abs=0.04 * rate_hz)


@pytest.mark.parametrize("share", [0.0005, 0.05])
@pytest.mark.parametrize(("unit_s", "modulus"), [(1 / 512, 16), (1 / 512, None), (1 / 32_768, None)])
def test_an_exact_clock_shows_each_lost_sample(share, unit_s, modulus):
    places = np.flatnonzero(np.r_[[True] * 9, np.random.default_rng(1).random(20_000) > share])
    stamps = places / 512 / unit_s
    found = timing(stamps % modulus if modulus else stamps, unit_s, modulus)
    after = np.flatnonzero(np.diff(places) > 1) + 1
    assert found.rate_hz == pytest.approx(512)
    assert found.resumes == tuple(zip(after, places[after], strict=True))


@pytest.mark.parametrize("back_s", [0.1, 7.3, 3600.5])
def test_a_clock_that_goes_back_is_a_gap(back_s):
    t = 5000 + np.arange(20_000) / 250
    found = timing(np.where(np.arange(t.size) < 9000, t, t - back_s))
    assert found.rate_hz == pytest.approx(250)
    assert (found.restarts, [stored for stored, _ in found.resumes]) == (1, [9000])


def test_a_rate_that_changes_is_noticed():
    assert not timing(np.r_[np.arange(20_000) / 250, 80 + np.arange(20_000) / 500]).is_steady


def test_stamps_that_do_not_rise_give_no_rate():
    assert timing(np.full(500, 1.7e18)) is None
    assert timing(-np.arange(500.0)) is None
