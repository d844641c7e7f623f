"""ECG as text, JSON, arrays and workbooks."""

import csv
import json
import re
import warnings
import zipfile

import numpy as np
import pytest
from support import ecg_texts as written
from support.beat_files import RR, read_whole, workbook, zipped
from support.ecg_texts import ARRAYS, BEATS_S, BORN, NAME, TEXTS, breath, ecg, lines, times
from support.other_files import mat

import hrv_core as hrv
from hrv_core._base import ReadingWarning, limits
from hrv_core._files import Reading, files_at, lead_of, read_file, unpack
from hrv_core._signals.tabular import packets, text

RR_MS = 1000 * np.diff(BEATS_S)
COUNTS = lines("", "{}", ecg(250, 200, 1024))


def outcome(content, **reading):
    (file,) = unpack("a.csv", content if isinstance(content, bytes) else content.encode())
    return read_file(file, Reading(**reading))


def read(content, **reading):
    result = outcome(content, **reading)
    assert not result.error
    return result.recordings[0]


def lead(content, **reading):
    result = outcome(content, **reading)
    return lead_of(result.file, result.reading, result.recordings[0])


@pytest.mark.parametrize(("content", "name"), [*TEXTS.values(), *ARRAYS.values()], ids=[*TEXTS, *ARRAYS])
def test_every_export_gives_the_beats(content, name):
    recording = read(content)
    assert (recording.read_as.column, recording.read_as.doubts) == (name, ())
    np.testing.assert_allclose(recording.rr_ms, RR_MS, atol=1.5)
    assert recording.first_beat_s == pytest.approx(BEATS_S[0], abs=0.002)
    assert not re.search("|".join([*NAME.split(), BORN]), repr(vars(recording)))


def test_a_workbook():
    rows = [("time", "ECG"), *zip(times(125).tolist(), ecg(125).tolist(), strict=True)]
    recording = read(workbook(Notes=[[NAME]], Rest=rows, Walk=rows[:900]), column="ECG")
    np.testing.assert_allclose(recording.rr_ms, RR_MS, atol=1.5)
    assert recording.read_as.other_columns == ("ECG, sheet 2",)
    assert "several recordings" in recording.read_as.doubts[0]


@pytest.mark.parametrize(
    ("form", "start_s"),
    [("watch in Japanese", 30_600), ("OpenSignals", 25_427.29), ("LabChart", 36_000.5), ("past midnight", 86_392)],
)
def test_the_time_of_day(form, start_s):
    assert read(TEXTS[form][0]).clock_s == pytest.approx(start_s + BEATS_S[0], abs=0.01)


@pytest.mark.parametrize(
    "content",
    [
        COUNTS,
        lines("ECG\n", "{}", ecg(250) / 1000),
        lines("'sample #','MLII','V5'\n", "{},{},{}", range(4000), ecg(250, 200, 1024), ecg(250, 90, 1024)),
        lines("", "{}", ecg(250, 100, 250)),
        lines("", "{}", ecg(250, 300, 1000) / 1000),
        json.dumps(ecg(250, 200, 1024).tolist()),
        mat(dict(val=ecg(250, 200, 1024))),
    ],
    ids=["like ms", "headed", "numbered", "like sample counts", "like seconds", "JSON", "MATLAB"],
)
def test_without_a_rate_it_is_asked_for(content):
    asked = outcome(content)
    assert asked.asks
    assert re.search("looks like an ECG.*Give the sampling rate", asked.error)
    np.testing.assert_allclose(read(content, rate_hz=250).rr_ms, RR_MS, atol=1.5)


def test_the_user_overrules():
    table = lines("time,I,II\n", "{},{},{}", times(250), ecg(250), -ecg(250))
    for column in ("II", " ii", "3"):
        assert read(table, column=column).read_as.detection.lead == "II"
    assert read(table).read_as.other_columns == ("II",)
    assert "has no channel 'V1'. It has I and II" in outcome(table, column="V1").error
    np.testing.assert_allclose(read(table, rate_hz=200).rr_ms, 1.25 * RR_MS, atol=2)
    assert read(COUNTS, unit="ms").rr_ms.size == read(COUNTS, holds="intervals").rr_ms.size == 4000
    assert read(TEXTS["OpenSignals"][0], column="A2").read_as.column == "ECG A2"
    two = mat(dict(a=np.c_[ecg(250), ecg(250)], b=np.c_[breath(250), ecg(250)], fs=250))
    assert [read(two, column=column).read_as.column for column in ("b", "a 2")] == ["b 2", "a 2"]


def with_intervals(heading="time,ecg,rr\n"):
    cells = np.full(4000, "", object)
    cells[(250 * BEATS_S[1:]).astype(int)] = RR_MS.round()
    return lines(heading, "{},{},{}", times(250), ecg(250), cells)


@pytest.mark.parametrize(
    "content",
    [
        with_intervals(),
        mat(dict(ecg=ecg(250), fs=250, rr=RR_MS.round())),
        json.dumps(dict(ecg=ecg(250).tolist(), fs=250, rr=RR_MS.round().tolist())),
    ],
    ids=["table", "MATLAB", "JSON"],
)
def test_intervals_win_unless_the_ecg_is_picked(content):
    recording = read(content)
    assert recording.rr_ms.tolist() == RR_MS.round().tolist()
    assert "ecg" in recording.read_as.other_columns
    for picked in (read(content, column="ecg"), read(content, holds="ecg")):
        assert picked.read_as.detection.lead == "ecg"
        np.testing.assert_allclose(picked.rr_ms, RR_MS, atol=1.5)


@pytest.mark.parametrize("head", ["", "Sampling rate: 1000 Hz\nECG lead II\n", 'Device,"Watch6,2"\nRR\n'])
@pytest.mark.parametrize("rate_hz", [None, 1000])
def test_intervals_with_recurring_odd_beats_stay_intervals(head, rate_hz):
    rr = np.tile(RR, 10)
    rr[40::50], rr[41::50] = 450, 1400
    recording = read(lines(head, "{:.0f}", rr), rate_hz=rate_hz)
    assert recording.read_as.detection is None
    assert recording.rr_ms.tolist() == rr.tolist()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            lines("time,Resp,EDA\n", "{},{},{}", times(250), breath(250), -breath(250)),
            "no ECG channel. It has Resp and EDA",
        ),
        (lines("time,X,Y\n", "{},{},{}", times(250), breath(250), -breath(250)), "no ECG was seen. It has X and Y"),
        (lines("time,ECG\n", "{},{}", times(250), np.sin(100 * np.pi * times(250)).round(3)), "hum"),
        (written.open_signals((["EDA"], [ecg(250)])), "no ECG channel. It has EDA A1"),
        (written.watch()[:230].rpartition("\n\n")[0], "Apple Watch ECG that is cut short"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_what_has_no_ecg_says_what_it_has(content, words):
    assert words in outcome(content).error


@pytest.mark.parametrize("blank", ["", "NaN", '""', "-", "-32768", "#N/A"])
@pytest.mark.parametrize("pattern", ["{1}", "{0},{1}"])
def test_cells_without_a_sample_keep_their_time(blank, pattern):
    samples = ecg(250).astype(object)
    samples[1500:2000] = blank
    content = lines("fs=250\n", pattern, times(250), samples)
    expected = np.where((np.arange(4000) // 500) == 3, np.nan, ecg(250))
    np.testing.assert_array_equal(lead(content).between(0, 4000), expected)
    recording = read(content)
    assert recording.after_gap().sum() == 1
    assert recording.first_beat_s + recording.duration_s == pytest.approx(BEATS_S[-1], abs=0.002)


def without(content, first, last):
    rows = content.splitlines(keepends=True)
    return "".join(rows[:first] + rows[last:])


def test_lost_rows_and_packets_are_gaps():
    assert lead(without(TEXTS["Sensor Logger"][0], 731, 877)).resumes == ((730, 876),)
    assert lead(json.dumps(written.packets()[:50] + written.packets()[53:])).resumes == ((800, 848),)
    counted = without(TEXTS["OpenSignals"][0], 1003, 1012)
    assert lead(counted).resumes == ((1000, 1009),)
    assert "counts only to 16" in read(counted).read_as.doubts[0]


def test_no_interval_joins_two_blocks_of_labchart():
    recording = read(written.labchart() * 2)
    np.testing.assert_allclose(recording.rr_ms, np.tile(RR_MS, 2), atol=1.5)
    assert recording.read_as.doubts == ("The time goes back 1 time. Each was taken for a short gap.",)


@pytest.mark.parametrize(
    "form", ["watch in UTF-16", "watch, true minus", "Sensor Logger", "LabChart", "Movesense JSON"]
)
def test_the_size_of_the_blocks_changes_no_sample(form, monkeypatch):
    whole = lead(TEXTS[form][0])
    samples = whole.read(7, whole.size)
    monkeypatch.setattr(text, "_BLOCK", 10_004)
    monkeypatch.setattr(packets, "_BLOCK", 1001)
    in_blocks = lead(TEXTS[form][0])
    assert (in_blocks.size, in_blocks.rate_hz, in_blocks.resumes) == (whole.size, whole.rate_hz, ())
    np.testing.assert_array_equal(in_blocks.read(7, whole.size), samples)


@pytest.mark.parametrize("wrapped", [str.encode, lambda content: zipped({zipfile.ZipInfo("a.csv"): content})])
def test_an_ecg_may_be_larger_than_a_file_of_intervals(wrapped, write, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 20_000)
    (file,) = files_at(write(wrapped(TEXTS["Movesense"][0])))
    (recording,) = read_file(file, Reading()).recordings
    np.testing.assert_allclose(recording.rr_ms, RR_MS, atol=1.5)
    np.testing.assert_array_equal(lead_of(file, Reading(), recording).read(0, 4000), ecg(250))
    beside = read_whole(write(wrapped(with_intervals())))
    assert beside.rr_ms.tolist() == RR_MS.round().tolist()
    assert "ecg" in beside.read_as.other_columns
    with pytest.raises(hrv.InputError, match="larger than"):
        hrv.read_recording(write(wrapped(lines("", "{}", np.tile(RR, 50)))))


def damaged_watches():
    whole = written.watch(written.GERMAN, "128,125 Hertz", every=4)
    rows = whole.splitlines(keepends=True)
    yield from (whole[:size] for size in range(5, 330, 13))
    yield from ("".join(rows[:k] + rows[k + 1 : size]) for k in range(12) for size in (40, 900))
    yield from ("".join(rows[:k] + rows[13:size]) for k in range(1, 12) for size in (40, 900))
    yield whole.encode().replace(b"Zabelthorp", b"Zabelthorp\xfc")


def test_no_name_or_date_of_birth_is_told_of_a_damaged_file():
    heads = [f"Patient,{NAME}\n", f"time,{NAME}\n", f"Date,{BORN}\n", f"Name: {NAME}\nt,ECG Zabelthorp\n"]
    tables = [lines(head, "{},{}", times(125), ecg(125)) for head in heads]
    tables += [lines(f"fs=125\n{title}\n", "{}", ecg(125)) for title in (NAME, "Zabelthorp", f"ECG of {NAME} {BORN}")]
    for content in [*damaged_watches(), *tables]:
        for reading in (dict(), dict(column="none"), dict(holds="intervals")):
            result = outcome(content, **reading)
            said = result.error + "".join(repr(vars(each)) for each in result.recordings)
            if content not in tables or "holds" not in reading:
                assert not re.search("Quirina|Zabel|1961", said), content[:300]


OWN = ["ecg_2021-12-17.csv", "polar_h10_ecglogger.csv", "movesense_ecg.csv", "SampleECG.txt", "TestAFdata.mat"]


@pytest.mark.parametrize("holds", [None, "ecg"])
@pytest.mark.parametrize("name", OWN)
def test_real_files(name, holds, data):
    with (data / "ecg" / "expected.csv").open(encoding="utf-8") as file:
        (row,) = (row for row in csv.DictReader(file) if row["file"] == name)
    with warnings.catch_warnings(action="error", category=ReadingWarning):
        recording = read_whole(data / "ecg" / name, holds=holds)
    assert recording.rr_ms.size == pytest.approx(int(row["intervals"]), rel=0.03, abs=1)
    assert np.median(recording.rr_ms) == pytest.approx(float(row["median_ms"]), rel=0.02)
    if holds or "polar" not in name:
        assert recording.read_as.detection.rate_hz == pytest.approx(float(row["rate_hz"]), rel=0.006)
