"""From a file's channels to a recording."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support.ecg import beat_times, ecg_of

from hrv_core._base import InputError, parallel
from hrv_core._ecg import Lead, Signal, at_rate, detected_recording, is_ecg_name

RATE = 200
TRUE = beat_times(60)
ECG = ecg_of(TRUE, RATE, 60)
NOISE = np.random.default_rng(1).normal(size=ECG.size)


def signal_of(channels, **more):
    return Signal("test", tuple(Lead.of(name, RATE, samples) for name, samples in channels.items()), **more)


def beats_of(recording):
    return recording.first_beat_s + recording.ends_s()


def test_the_recording_has_the_intervals_the_clock_and_how_they_were_found():
    recording = detected_recording("a", signal_of({"Resp": NOISE, "ECG II": -ECG}, clock_s=3600.0))
    np.testing.assert_allclose(recording.rr_ms, 1000 * np.diff(TRUE), atol=1)
    assert recording.clock_s == pytest.approx(3600.5, abs=0.002)
    found = recording.read_as.detection
    assert (found.lead, found.rate_hz, found.inverted, found.duration_s, found.unusable_s) == (
        "ECG II",
        RATE,
        True,
        60,
        0,
    )
    assert (recording.skipped_ms, recording.normal, recording.read_as.doubts) == (None, None, ())


@pytest.mark.parametrize("gap_s", [0.3, 20, 3e8])
def test_no_interval_spans_a_gap_and_later_beats_keep_their_time(gap_s):
    cut_s = TRUE[30] + 0.45
    stored = round(cut_s * RATE)
    lead = Lead.of("ECG", RATE, ECG, resumes=((stored, stored + round(gap_s * RATE)),))
    recording = detected_recording("a", Signal("test", (lead,)))
    expected_s = np.delete(np.where(cut_s < TRUE, TRUE + gap_s, TRUE), [0, 31])
    np.testing.assert_allclose(beats_of(recording), expected_s, rtol=0, atol=0.002)
    assert np.flatnonzero(recording.after_gap()).tolist() == [30]
    assert recording.read_as.detection.unusable_s == pytest.approx(gap_s + TRUE[31] - TRUE[30], abs=0.01)
    assert any("left as gaps" in doubt for doubt in recording.read_as.doubts) == (gap_s > 1)


def test_samples_between_places_are_those_of_a_filled_in_array():
    whole = np.arange(100.0)
    whole[10:25] = whole[26:70] = np.nan
    lead = Lead.of("a", 1, whole[~np.isnan(whole)], resumes=((10, 25), (11, 70)))
    padded = np.pad(whole, 10, constant_values=np.nan)
    for start, stop in np.sort(np.random.default_rng(0).integers(-10, 110, (200, 2))).tolist():
        np.testing.assert_array_equal(lead.between(start, stop), padded[start + 10 : stop + 10])


@pytest.mark.parametrize("name", ["ECG", "ekg2", "MLII", "V5", "aVF", "Lead II", "MCL1", "CM5", "ECG_LL-RA", "ЭКГ"])
def test_names_of_an_ecg(name):
    assert is_ecg_name(name)


@pytest.mark.parametrize("name", ["EEG Fpz-Cz", "ABP", "ECG rate", "ECG_HR", "Accelerometer_X", "A2", ""])
def test_other_names(name):
    assert not is_ecg_name(name)


@pytest.mark.parametrize(
    ("channels", "wanted", "taken"),
    [
        ({"I": ECG + 0.25 * NOISE, "II": ECG}, None, "II"),
        ({"I": ECG, "II": 2 * ECG}, None, "I"),
        ({"ch1": NOISE, "ch2": ECG, "ch3": 0 * ECG}, None, "ch2"),
        ({"EEG C3": ECG, "ECG": ECG + 0.05 * NOISE}, None, "ECG"),
        ({"EEG C3": ECG, "ECG": ECG}, "eeg c3", "EEG C3"),
        ({"I": ECG, "II": ECG}, "2", "II"),
    ],
)
def test_the_lead(channels, wanted, taken):
    read_as = detected_recording("a", signal_of(channels), wanted).read_as
    assert (read_as.column, {*read_as.other_columns, taken}) == (taken, set(channels))


def test_refusals_name_the_channels():
    with pytest.raises(InputError, match=r"no ECG channel\. It has EEG Fpz-Cz and Resp"):
        detected_recording("a", signal_of({"EEG Fpz-Cz": ECG, "Resp": ECG}))
    with pytest.raises(InputError, match=r"no channel 'V1'\. It has II"):
        detected_recording("a", signal_of({"II": ECG}), "V1")
    with pytest.raises(InputError, match="a: its channel II shows no heartbeat"):
        detected_recording("a", signal_of({"II": NOISE}))


def test_the_users_rate_overrules_the_files():
    recording = detected_recording("a", at_rate(signal_of({"ECG": ECG}), 250))
    np.testing.assert_allclose(recording.rr_ms, 800 * np.diff(TRUE), atol=1)


def test_hours_are_never_held_at_once_however_many_cores_there_are(monkeypatch):
    monkeypatch.setattr(parallel, "CORES", 16)
    monkeypatch.setattr(parallel, "_pool", ThreadPoolExecutor(16))
    detected_recording("imports", signal_of({"ECG": ECG}))
    lead = Lead("ECG", RATE, 300 * ECG.size, lambda start, stop: ECG[np.arange(start, stop) % ECG.size])
    tracemalloc.start()
    try:
        recording = detected_recording("a", Signal("test", (lead,)))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert recording.rr_ms.size == 300 * TRUE.size - 1
    assert peak < 8 * lead.size


def test_a_beat_on_the_border_of_two_pieces_leaves_no_gap():
    true_s = beat_times(320)
    true_s = true_s + 299.98 - true_s[true_s < 299.98][-1]
    signal = Signal("test", (Lead.of("II", 200, ecg_of(true_s, 200)),))
    recording = detected_recording("border", signal)
    assert (recording.rr_ms.size, recording.skipped_ms) == (true_s.size - 1, None)
