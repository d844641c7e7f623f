"""The files of one ECG, however they are named, packed or brought."""

import csv
import gzip
import itertools
import shutil
import warnings

import numpy as np
import pytest
from support import signal_files as made
from support.beat_files import rows, zipped
from support.mirror import write_marks
from support.signal_files import BEATS, ECG, RATE, RR, samples_of, wfdb_annotations, wfdb_files

import hrv_core as hrv
from hrv_core._base import ReadingWarning
from hrv_core._files import Reading, arrange, files_at, lead_of, read_file, unpack

pytestmark = pytest.mark.filterwarnings("error::hrv_core._base.ReadingWarning")

STEPS = np.diff(np.rint(BEATS * RATE).astype(int), prepend=0)
ON_THE_GRID = STEPS[1:] * 1000 / RATE
ANNOTATED = wfdb_files() | {"a.atr": wfdb_annotations()}
HOLTER = {"a.ecg": made.ishne(), "a.ann": made.ishne_annotations("N" * BEATS.size, STEPS)}
SEGMENTS = (
    {"a.hea": b"a/2 2 200 6000\ns1 2500\ns2 3500\n"} | wfdb_files("s1", ECG[:2500]) | wfdb_files("s2", ECG[2500:])
)
TWO_FILES = {
    "a.hea": b"a 2 200\nx.dat 16 1000 16 0 0 0 0 Resp\ny.sig 16 1000 16 0 0 0 0 II\n",
    "x.dat": made.BREATH.tobytes(),
    "y.sig": ECG.tobytes(),
}
MATLAB = {"a.hea": b"a 1 200 6000\na.mat 16+24 1000/mV 16 0 0 0 0 ECG\n", "a.mat": bytes(24) + ECG.tobytes()}
RECORDS = {
    "a.dat": wfdb_files(),
    "a.atr": ANNOTATED,
    "a.ann": HOLTER,
    "a.hea": SEGMENTS,
    "a.mat": MATLAB,
}


@pytest.fixture
def folder(write, tmp_path):
    def folder(files):
        for name, content in files.items():
            write(content, f"study/{name}")
        return tmp_path / "study"

    return folder


def assert_the_beats(recordings, name):
    assert [recording.name for recording in recordings] == [name]
    if name.endswith((".atr", ".ann", ".qrs")):
        np.testing.assert_array_equal(recordings[0].rr_ms, ON_THE_GRID)
    else:
        np.testing.assert_allclose(recordings[0].rr_ms, RR, atol=1)


@pytest.mark.parametrize(("name", "files"), [*RECORDS.items(), ("a.hea", TWO_FILES)])
def test_one_recording_from_any_of_its_names_a_folder_or_an_archive(name, files, folder, write):
    path = folder(files)
    own = [path / each for each in files if each.startswith("a.")]
    for each in (path, write(zipped(files), "all.zip"), *own, *([path / "a"] if "a.hea" in files else [])):
        assert_the_beats(hrv.read_recordings(each), name)


@pytest.mark.parametrize(("name", "files"), [*RECORDS.items(), ("a.hea", TWO_FILES)])
def test_uploads_one_after_the_other_in_any_order(name, files):
    for order in itertools.permutations(files):
        arranged = []
        for path in order:
            arranged = arrange([*arranged, *unpack(path, files[path])])
        (file,) = arranged
        assert (file.path, {part.path for part in file.parts()}) == (name, set(files) - {name})
    (recording,) = read_file(file, Reading()).recordings
    lead = lead_of(file, Reading(), recording)
    np.testing.assert_allclose(samples_of(lead), ECG / 1000)
    np.testing.assert_allclose(recording.first_beat_s + recording.ends_s(), BEATS[1:], atol=0.003)


@pytest.mark.parametrize(
    "files",
    [
        {"b.hea": ANNOTATED["a.hea"], "b.dat": ANNOTATED["a.dat"]},
        {"b.HEA": ANNOTATED["a.hea"], "B.DAT": ANNOTATED["a.dat"]},
        {"b.hea": ANNOTATED["a.hea"], "a.dat": ANNOTATED["a.dat"]},
        {"a.hea": ANNOTATED["a.hea"], "a.dat.gz": gzip.compress(ANNOTATED["a.dat"])},
    ],
    ids=" ".join,
)
def test_files_that_were_renamed_or_compressed(files, folder):
    header, signal = files
    for named in ("", header, header if signal == "a.dat" else signal):
        assert_the_beats(hrv.read_recordings(folder(files) / named), signal)


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"a.hea": ANNOTATED["a.hea"]}, "only a WFDB header. Load it together with a.dat"),
        ({"a.dat": ANNOTATED["a.dat"]}, "with its .hea header"),
        ({"a.dat": (ECG // 20 + 128).astype("u1").tobytes()}, "with its .hea header"),
        ({"a.dat": (b"\xe33\xf3" * 40 + b"\xe43\n") * 50}, "with its .hea header"),  # a quiet line in format 212
        ({"a.hea": SEGMENTS["a.hea"]}, "together with s1.hea and s2.hea"),
        ({name: TWO_FILES[name] for name in ("a.hea", "x.dat")}, "together with y.sig"),
        ({"a.dat": ANNOTATED["a.dat"], "a.hea": "a 1 200\na.dat 17\n"}, "does not describe signal 1"),
        ({"a.dat": ANNOTATED["a.dat"], "a.hea": "nothing"}, "header of a.* is damaged"),
    ],
)
def test_what_is_missing_is_named(files, cause, folder):
    for path in (folder(files), folder(files) / next(iter(files))):
        with pytest.raises(hrv.InputError, match=cause):
            hrv.read_recording(path)


@pytest.mark.parametrize(("files", "signal"), [(ANNOTATED | {"a.qrs": wfdb_annotations()}, "a.dat"), (HOLTER, "a.ecg")])
def test_the_ecg_can_be_asked_for_in_place_of_its_annotations(files, signal, folder):
    path = folder(files)
    assert_the_beats(hrv.read_recordings(path, holds="ecg"), signal)
    assert_the_beats(hrv.read_recordings(path, column="ii"), signal)
    assert_the_beats(hrv.read_recordings(path / signal, column="2" if signal == "a.dat" else "1"), signal)
    assert read_file(files_at(path)[0], Reading(holds="ecg")).recordings[0].read_as.detection.lead == "II"


def test_a_column_that_is_meant_for_tables_leaves_annotations_alone(folder):
    annotated, table = hrv.read_recordings(folder(ANNOTATED | {"b.csv": rows("{i},{ms}")}), column="2")
    assert_the_beats([annotated], "a.atr")
    assert table.name == "b.csv"


def test_annotations_without_beats_do_not_hide_the_signal(folder):
    path = folder(wfdb_files() | {"a.atr": wfdb_annotations([1, 3], code=28)})
    assert_the_beats(hrv.read_recordings(path / "a.dat"), "a.dat")
    with pytest.warns(ReadingWarning, match="a.atr holds rhythm changes"):
        assert_the_beats(hrv.read_recordings(path), "a.dat")
    folder({"a.atr": wfdb_annotations()[:-5]})
    with pytest.warns(ReadingWarning, match="a.atr is not a whole"):
        assert_the_beats(hrv.read_recordings(path / "a.dat"), "a.dat")
    folder({"a.qrs": wfdb_annotations()})
    assert_the_beats(hrv.read_recordings(path / "a"), "a.qrs")


def test_a_signal_file_belongs_to_the_header_of_its_name(folder):
    files = files_at(folder(wfdb_files() | {"short.hea": "short 2 200 1000\na.dat 16\na.dat 16\n"}))
    assert (files[0].path, files[0].header.path) == ("a.dat", "a.hea")


def test_wfdb_annotations_of_an_edf_file(folder):
    path = folder({"a.edf": made.edf_ecg()})
    write_marks(path, "a.edf.qrs", STEPS.cumsum(), fs=RATE)
    for named in ("", "a.edf", "a.edf.qrs"):
        (file,) = files_at(path / named)
        assert_the_beats(read_file(file, Reading()).recordings, "a.edf.qrs")
        assert file.signal.path == "a.edf"


def test_a_rate_that_overrules_annotations_moves_their_ecg_too(folder):
    (file,) = files_at(folder(ANNOTATED))
    reading = Reading(rate_hz=250)
    assert lead_of(file, reading, read_file(file, reading).recordings[0]).rate_hz == 250


def test_a_cohort_of_ecgs_joins_its_table(folder, write):
    files = {f"ill/{name}": content for name, content in wfdb_files("p1").items()} | {"well/p2.edf": made.edf_ecg()}
    table = hrv.load_cohort(folder(files), write("subject,days,event\np1,70,1\np2,80,0\n", "subjects.csv")).table()
    assert table[["group", "time"]].to_numpy().tolist() == [["ill", 70], ["well", 80]]


@pytest.mark.parametrize(
    "names",
    ["sample_actiwave.edf", "1-300m.ecg", "1-300m.ann", "1-300m.ecg 1-300m.ann", "03700181.dat 03700181.hea"],
)
def test_real_files(names, data, tmp_path):
    warnings.filterwarnings("ignore", "1-300m.ecg: The signal is shorter than its header says")
    with (data / "ecg/expected.csv").open(encoding="utf-8") as file:
        expected = next(row for row in csv.DictReader(file) if row["file"] == names.split()[0])
    for name in names.split():
        shutil.copy(data / "ecg" / name, tmp_path)
    (recording,) = hrv.read_recordings(tmp_path)
    assert recording.rr_ms.size == pytest.approx(int(expected["intervals"]), rel=0.03, abs=1)
    assert np.median(recording.rr_ms) == pytest.approx(float(expected["median_ms"]), rel=0.02)


@pytest.mark.parametrize(
    ("name", "cause"), [("faros_hum.edf", r"\bhum\b"), ("short_psg.bdf", "no ECG channel. It has EEG Fpz-Cz")]
)
def test_real_refusals(name, cause, data):
    with pytest.raises(hrv.InputError, match=cause):
        hrv.read_recording(data / "ecg" / name)


def test_a_record_in_capitals_is_found_without_its_extension(folder):
    path = folder({name.upper(): content for name, content in wfdb_files().items()})
    assert hrv.read_recording(path / "A").rr_ms.size == RR.size
