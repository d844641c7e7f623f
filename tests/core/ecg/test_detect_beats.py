"""`detect_beats` on invented ECGs, whose beats are known."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import signal
from support.ecg import NORMAL, VENTRICULAR, beat_times, ecg_of
from support.scoring import score

import hrv_core as hrv
from hrv_core._base import ReadingWarning, SeriesWarning

RATE = 250
TRUE = beat_times(120)
ECG = ecg_of(TRUE, RATE, 120)
SECONDS = np.arange(ECG.size) / RATE
P, Q, R, S, T = NORMAL


def noise(size=ECG.size, seed=1):
    return np.random.default_rng(seed).normal(size=size)


def noise_in(*band_hz):
    banded = signal.sosfilt(signal.butter(3, band_hz, "bandpass", fs=RATE, output="sos"), noise())
    return 0.5 * banded / banded.std()


def assert_exactly(ecg, true_s, rate_hz=RATE):
    assert score(hrv.detect_beats(ecg, rate_hz), true_s) == (len(true_s), 0, 0)


@pytest.mark.parametrize("rate_hz", [100, 128, 130, 200, 360, 513.625, 1000, 2048, 8000])
def test_intervals_are_right_to_far_less_than_a_sample(rate_hz):
    true_s = TRUE[:40]
    with warnings.catch_warnings(action="error"):
        found_s = hrv.detect_beats(ecg_of(true_s, rate_hz, noise=0.002), rate_hz)
    np.testing.assert_allclose(np.diff(found_s), np.diff(true_s), atol=max(0.07 / rate_hz, 0.0003))
    np.testing.assert_allclose(found_s, true_s, atol=0.002)


@pytest.mark.parametrize(("gain", "offset"), [(-1, 0), (1e-6, 0), (-3e5, 2e7)])
def test_unit_offset_and_polarity_move_no_beat(gain, offset):
    np.testing.assert_allclose(hrv.detect_beats(gain * ECG + offset, RATE), hrv.detect_beats(ECG, RATE), atol=1e-8)


@pytest.mark.parametrize("shift_s", [-0.06, -0.01, 0, 0.01, 0.06])
def test_a_beat_on_the_border_of_two_pieces_is_found_once(shift_s):
    true_s = 300 + shift_s + 0.75 * np.arange(-398, 30)
    found_s = hrv.detect_beats(ecg_of(true_s, 128), 128)
    np.testing.assert_allclose(found_s, true_s, atol=0.002)


DISTURBED = {
    "a start-up transient": ECG + 3000 * np.exp(-SECONDS / 0.03),
    "a transient between beats": ECG + 2000 * np.exp(-(((SECONDS - TRUE[50] - 0.4) / 0.1) ** 2)),
    "a twelfth of the gain": np.where((SECONDS > 40.2) & (SECONDS < 80), ECG / 12, ECG),
    "leads swapped halfway": np.where(TRUE[70] + 0.45 < SECONDS, -ECG, ECG),
    "hum and drift": ECG + 3 * np.sin(2 * np.pi * 50 * SECONDS) + 3 * np.sin(2 * np.pi * 0.3 * SECONDS),
    "hum at 60 Hz": ECG + 3 * np.sin(2 * np.pi * 60 * SECONDS),
    "scattered missing samples": np.where(noise() > 2, np.nan, ECG),
    "marks for missing samples": np.where(noise() > 3, np.finfo(np.float32).max, ECG),
    "clipped peaks": np.minimum(ECG, 0.6),
    "muscle noise": ECG + 0.12 * noise(),
}


@pytest.mark.parametrize("name", DISTURBED)
def test_a_disturbance_costs_at_most_the_beats_beside_it(name):
    _, false, missed = score(hrv.detect_beats(DISTURBED[name], RATE), TRUE)
    assert false + missed <= (3 if "transient" in name else 0)


@pytest.mark.parametrize(
    ("mean_s", "waves"),
    [
        (0.8, (P, Q, R, S, (0.28, 0.04, 1.3))),
        (1.7, ((-0.24, 0.02, 0.25), Q, R, S, (0.38, 0.05, 0.7))),
        (0.29, ((-0.1, 0.02, 0.15), Q, R, S, (0.15, 0.035, 0.5))),
        (0.4, (*VENTRICULAR[:2], (0.19, 0.05, 0.6))),
        (0.85, ((-0.22, 0.003, 2), (-0.06, 0.003, 3), *VENTRICULAR)),
    ],
    ids=["tall T waves", "35 a minute", "207 a minute", "wide and fast", "paced"],
)
def test_other_hearts(mean_s, waves):
    true_s = beat_times(90, mean_s=mean_s, sd_s=mean_s / 50)
    assert_exactly(ecg_of(true_s, RATE, waves=waves, noise=0.02), true_s)


@pytest.mark.parametrize("size", [0.6, 3])
def test_bigeminy_with_smaller_or_larger_ventricular_beats(size):
    normal_s = TRUE[:-2:2]
    ecg = ecg_of(normal_s, RATE, 120) + size * ecg_of(normal_s + 0.5, RATE, 120, VENTRICULAR, noise=0)
    assert_exactly(ecg, np.sort(np.r_[normal_s, normal_s + 0.5]))


def test_atrial_fibrillation_is_not_made_regular():
    true_s = 0.5 + np.cumsum(np.random.default_rng(0).uniform(0.28, 1.3, 150))
    ecg = ecg_of(true_s, RATE, waves=(Q, R, S, (0.2, 0.04, 0.3)))
    assert_exactly(ecg + 0.12 * signal.sawtooth(2 * np.pi * 5 * np.arange(ecg.size) / RATE, 0.3), true_s)


@pytest.mark.parametrize("conducted", [np.arange(TRUE.size) % 23 < 19, np.arange(TRUE.size) % 2 == 0])
def test_no_beat_is_invented_where_only_the_atria_beat(conducted):
    ecg = ecg_of(TRUE[conducted], RATE, 120, (Q, R, S, T)) + ecg_of(TRUE, RATE, 120, [(-0.2, 0.02, 0.25)], noise=0)
    with warnings.catch_warnings(action="error", category=SeriesWarning):  # a pause is an interval, and no gap
        assert_exactly(ecg, TRUE[conducted])


NO_SIGNAL = {
    "missing": np.full(ECG.size, np.nan),
    "flat": np.zeros(ECG.size),
    "at the amplifier's limit": np.full(ECG.size, 5.0),
    "faint noise": 0.01 * noise(),
    "loud noise": 2 * noise(),
    "movement": signal.lfilter([0.2], [1, -0.9], noise()),
    "swaying": noise_in(0.5, 4),
    "tremor": noise_in(8, 12),
    "from limit to limit": np.clip(10 * noise_in(0.3, 3), -2, 2),
    "hum": 2 * np.sin(2 * np.pi * 50 * SECONDS) + 0.02 * noise(),
    "a railway's hum": np.sin(2 * np.pi * 16.7 * SECONDS) + 0.02 * noise(),
    "calibration pulses": (SECONDS % 1 < 0.5) + 0.003 * noise(),
}


@pytest.mark.parametrize("length_s", [8, 40])
@pytest.mark.parametrize("name", NO_SIGNAL)
def test_a_stretch_without_a_signal_gives_no_beats_and_a_warning(name, length_s):
    start_s, end_s = 40, 40 + length_s
    with pytest.warns(SeriesWarning, match=r"in 1 place, first after the beat at (3[89]\.\d|40\.0) s"):
        found_s = hrv.detect_beats(np.where((start_s < SECONDS) & (end_s > SECONDS), NO_SIGNAL[name], ECG), RATE)
    assert not np.any((found_s > start_s + 0.1) & (found_s < end_s - 0.1))
    assert score(found_s, TRUE[(start_s - 1 > TRUE) | (end_s + 1 < TRUE)]).missed == 0


@pytest.mark.parametrize("length_s", [0.4, 1, 2.4])
@pytest.mark.parametrize("is_held", [False, True])
def test_a_dropout_that_was_filled_in_is_no_pause(length_s, is_held):
    start = round((TRUE[40] - 0.2) * RATE)
    ecg = ECG.copy()
    ecg[start : start + round(length_s * RATE)] = ecg[start] if is_held else 0
    with pytest.warns(SeriesWarning, match=f"in 1 place, first after the beat at {TRUE[39]:.1f} s"):
        hrv.detect_beats(ecg, RATE)


@pytest.mark.parametrize("steps_a_mv", [25, 1e9])
def test_a_coarse_or_noiseless_ecg_has_no_dropouts(steps_a_mv):
    true_s = beat_times(120, mean_s=1.3)
    ecg = (steps_a_mv * ecg_of(true_s, RATE, noise=0.008 if steps_a_mv < 100 else 0)).round()
    with warnings.catch_warnings(action="error"):
        assert_exactly(ecg, true_s)


@pytest.mark.parametrize(
    ("samples", "cause"),
    [
        (NO_SIGNAL["missing"], "flat, or its samples are missing"),
        (NO_SIGNAL["flat"] + 7, "flat, or its samples are missing"),
        (NO_SIGNAL["hum"], "mains hum at 50 Hz"),
        (np.sin(2 * np.pi * 60 * SECONDS), "mains hum at 60 Hz"),
        (NO_SIGNAL["a railway's hum"], "no heartbeat"),
        (NO_SIGNAL["calibration pulses"], "no heartbeat"),
        (noise(), "no heartbeat"),
        (noise().cumsum(), "no heartbeat"),
        ((0.2 * noise()).round(), "no heartbeat"),
        (np.random.default_rng(0).standard_t(2, ECG.size), "no heartbeat"),
        (np.sin(2 * np.pi * 1.2 * SECONDS) + 0.001 * noise(), "no heartbeat"),
        (ecg_of(TRUE, RATE, waves=[(0, 0.07, 1), (0.25, 0.1, 0.4)], noise=0.001), "no ECG|no heartbeat"),
        (ECG[:500], "lasts 2 s"),
        ([], "is empty"),
        ("holter.edf", "use read_recording"),
        ([1, "a", None], "array of numbers"),
        (np.zeros((100, 100)), r"shape is \(100, 100\)"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_ecg_is_refused_with_the_cause(samples, cause):
    with pytest.raises(hrv.InputError, match=cause):
        hrv.detect_beats(samples, RATE)


@pytest.mark.parametrize("rate_hz", [0, -250, np.nan, np.inf, None, "250", True, 0.004, 50, 1e6])
def test_a_rate_that_cannot_be_is_refused(rate_hz):
    with pytest.raises(hrv.InputError, match="samples a second"):
        hrv.detect_beats(ECG, rate_hz)


def test_a_wrong_rate_is_doubted():
    with pytest.warns(ReadingWarning) as caught:
        hrv.detect_beats(ECG, 90)
    assert any("27 times a minute, if the ECG has 90 samples a second" in str(each.message) for each in caught)


def test_any_kind_of_array_will_do_and_is_left_as_it_was():
    counts = (1000 * ECG).round()
    expected, before = hrv.detect_beats(counts, RATE), counts.copy()
    for given in (counts.astype(np.int16), counts.tolist(), pd.Series(counts, dtype="Int64"), counts[:, None]):
        np.testing.assert_array_equal(hrv.detect_beats(given, np.int64(RATE)), expected)
    np.testing.assert_array_equal(counts, before)
    assert hrv.detect_beats(np.ma.masked_where(SECONDS > 60, counts), RATE).max() < 60


def test_of_several_columns_the_clearest_is_taken():
    leads = np.column_stack([noise(), ECG + 0.2 * noise(), ECG])
    np.testing.assert_array_equal(hrv.detect_beats(leads, RATE), hrv.detect_beats(ECG, RATE))
    np.testing.assert_array_equal(hrv.detect_beats(leads.T, RATE), hrv.detect_beats(ECG, RATE))


def test_scraps_of_any_kind_give_rising_times_or_a_refusal():
    rng, sources = np.random.default_rng(0), [ECG, ECG, ECG, 1e25 * ECG, *NO_SIGNAL.values()]
    answered = 0
    for _ in range(150):
        starts, sizes = rng.integers(0, 20_000, (2, rng.integers(1, 6)))
        scraps = [sources[rng.integers(len(sources))][a : a + b // 10] for a, b in zip(starts, sizes, strict=True)]
        try:
            found_s = hrv.detect_beats(np.concatenate(scraps), rng.choice([64, 128, 250, 250, 600]))
        except hrv.InputError:
            continue
        answered += 1
        assert np.diff(found_s).min() >= 0.2
    assert answered > 10
