"""EDF and BDF: their samples against edfio, their gaps, and the beats that they have already."""

import edfio
import numpy as np
import pytest
from support.signal_files import BEATS, ECG, RATE, RR, edf, edf_ecg, samples_of, stamps

from hrv_core._base import in_memory
from hrv_core._files import Reading, lead_of, read_file, unpack
from hrv_core._signals import read_edf

SECONDS = np.arange(30)


def outcome_of(content, **reading):
    return read_file(unpack("a.edf", content)[0], Reading(**reading))


def recording_of(content, **reading):
    outcome = outcome_of(content, **reading)
    assert not outcome.error
    return outcome.recordings[0]


def assert_as_edfio(content):
    theirs = (edfio.read_edf if content.startswith(b"0") else edfio.read_bdf)(content)
    for lead, expected in zip(read_edf("a", in_memory(content)).leads, theirs.signals, strict=True):
        assert (lead.name, lead.unit) == (expected.label, expected.physical_dimension)
        assert lead.rate_hz == pytest.approx(expected.sampling_frequency)
        np.testing.assert_allclose(samples_of(lead), expected.data, atol=1e-9)
        np.testing.assert_allclose(lead.read(3, 13), expected.data[3:13], atol=1e-9)


@pytest.mark.parametrize("record_s", [0.1, 1, 20])
@pytest.mark.parametrize(("file", "channel"), [(edfio.Edf, edfio.EdfSignal), (edfio.Bdf, edfio.BdfSignal)])
def test_what_edfio_writes(file, channel, record_s):
    rng = np.random.default_rng(0)
    channels = [channel(rng.normal(3, 9, 40 * rate), rate, label=f"At {rate}") for rate in (10, 1000, 250)]
    notes = [edfio.EdfAnnotation(3, None, "Lights off")]
    assert_as_edfio(file(channels, data_record_duration=record_s, annotations=notes).to_bytes())


def test_real_files(data):
    for name in ("sample_actiwave.edf", "faros_hum.edf", "short_psg.bdf"):
        assert_as_edfio((data / "ecg" / name).read_bytes())


@pytest.mark.parametrize("more", [{}, dict(bdf=True), dict(records=-1), dict(records=0), dict(records=7)], ids=str)
def test_beats_with_the_clock_age_and_sex(more):
    recording = recording_of(edf_ecg(**more))
    np.testing.assert_allclose(recording.rr_ms, RR, atol=1)
    assert recording.clock_s == pytest.approx(18.5 * 3600 + BEATS[0], abs=0.01)
    assert (recording.details, recording.read_as.doubts) == ({"Age": "69", "Sex": "M"}, ())


def test_a_file_that_is_cut_short():
    recording = recording_of(edf_ecg()[: -10 * 440 + 99])
    np.testing.assert_allclose(recording.rr_ms[:22], RR[:22], atol=1)
    assert recording.read_as.doubts == ("The signal ends after 20 s, though its header says 30 s.",)


@pytest.mark.parametrize("kind", ["EDF+D", "BDF+D"])
def test_no_interval_crosses_a_gap_between_records(kind):
    onsets_s = 0.25 + SECONDS + 3600.5 * (SECONDS >= 14)
    recording = recording_of(edf_ecg(kind=kind, texts=stamps(onsets_s), bdf=kind == "BDF+D"))
    true_s = BEATS + 3600.5 * (BEATS >= 14)
    found_s = recording.first_beat_s + recording.ends_s()
    assert np.abs(found_s[:, None] - true_s).min(axis=1).max() < 0.005
    assert RR.size - 4 <= recording.rr_ms.size < RR.size
    assert (recording.after_gap().sum(), recording.rr_ms.max() < 1000) == (1, True)
    assert recording.clock_s == pytest.approx(18.5 * 3600 + 0.25 + BEATS[0], abs=0.01)


@pytest.mark.parametrize(
    ("onsets_s", "resumes", "doubt"),
    [
        (SECONDS * 1.001, (), ""),
        (SECONDS + 0.01 * (SECONDS % 3), (), ""),
        (SECONDS * 1.2, tuple((200 * k, 240 * k) for k in range(1, 30)), ""),
        (SECONDS + 0.1 * (SECONDS >= 3), ((600, 620),), ""),
        (SECONDS % 20, ((4000, 4200),), "go back 1 time"),
    ],
)
def test_time_stamps_that_drift_skip_or_go_back(onsets_s, resumes, doubt):
    signal = read_edf("a", in_memory(edf_ecg(kind="EDF+D", texts=stamps(onsets_s))))
    assert signal.leads[1].resumes == resumes
    assert doubt in "".join(signal.doubts)


@pytest.mark.parametrize(
    ("usual", "odd", "normal"),
    [("N", "V", 2), ("Normal beat", "Premature ventricular contraction", 2), ("QRS@@ECG", "R-peak", None)],
)
def test_annotated_beats_win(usual, odd, normal):
    marks = [(time_s + 0.02, odd if at == 5 else usual) for at, time_s in enumerate(BEATS)]
    content = edf_ecg(kind="EDF+C", texts=stamps(SECONDS, [*marks, (9, "Zebulon stands up")]))
    outcome = outcome_of(content)
    (recording,) = outcome.recordings
    np.testing.assert_allclose(recording.rr_ms, RR, atol=0.11)
    assert (recording.read_as.detection, recording.first_beat_s) == (None, pytest.approx(0.52))
    assert normal == (None if recording.normal is None else (~recording.normal).sum())
    np.testing.assert_array_equal(samples_of(lead_of(outcome.file, outcome.reading, recording)), ECG)
    assert recording_of(content, holds="ecg").read_as.detection.lead == "ECG"


def test_annotated_beats_keep_the_gaps_and_need_no_signal():
    true_s = BEATS + 60 * (BEATS >= 14)
    texts = stamps(SECONDS + 60 * (SECONDS >= 14), [(time_s, "N") for time_s in true_s])
    recording = recording_of(edf_ecg(kind="EDF+D", texts=texts))
    np.testing.assert_allclose(recording.rr_ms, RR[np.diff(true_s) < 60], atol=0.11)
    alone = edf({}, 0, "EDF+C", stamps([0], [(time_s, "N") for time_s in BEATS]))
    np.testing.assert_allclose(recording_of(alone).rr_ms, RR, atol=0.11)


@pytest.mark.parametrize(
    "marks",
    [[(0, "R"), (10, "R"), (20, "R"), (29, "R")], [(at, "PVC") for at in BEATS[::2]], [(at, "N") for at in BEATS[:9]]],
    ids=["sleep stages", "only ectopic beats", "only the start"],
)
def test_other_annotations_do_not_hide_the_ecg(marks):
    assert recording_of(edf_ecg(kind="EDF+C", texts=stamps(SECONDS, marks))).read_as.detection


def test_a_channel_of_intervals_is_read_where_it_is_chosen_or_there_is_no_ecg():
    sparse = np.zeros(150)
    sparse[(5 * BEATS[1:]).astype(int)] = RR.round()
    channels, units = {"HRV": sparse.reshape(30, 5)}, {"HRV": "ms"}
    np.testing.assert_array_equal(recording_of(edf(channels, units=units)).rr_ms, RR.round())
    both = edf(channels | {"ECG": ECG.reshape(30, -1)}, units=units)
    assert recording_of(both).read_as.detection.rate_hz == RATE
    np.testing.assert_array_equal(recording_of(both, column="hrv").rr_ms, RR.round())
    one_a_record = edf({"RR": RR.round()[:, None]}, 0, "EDF+D", stamps(BEATS[1:]), units={"RR": "ms"})
    np.testing.assert_array_equal(recording_of(one_a_record).rr_ms, RR.round())


def test_a_resampled_channel_and_a_rate_of_breathing_are_no_beats():
    held = np.interp(np.arange(120) / 4, BEATS[1:], RR).reshape(30, 4)
    assert "resampled at 4 Hz" in outcome_of(edf({"RR": held}, units={"RR": "ms"})).error
    assert "no ECG channel. It has RR" in outcome_of(edf({"RR": held / 60}, units={"RR": "1/min"})).error
