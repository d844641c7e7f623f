"""WFDB files, and downloads from a loopback server."""

import shutil
import socket
from collections import Counter

import numpy as np
import pytest
import wfdb
from mirror import write_database, write_record

import hrv_core as hrv
from hrv_core._dataset import physionet_dataset
from hrv_core._settings.settings import Settings
from hrv_core.io import _remote
from hrv_core.io._catalogue import find_database
from hrv_core.io._physionet import fetch
from hrv_core.io._store import cache_folder
from hrv_core.io._wfdb import BEAT_CODES, decode_annotations
from hrv_ui._cli import main

EVERYTHING = {find_database("madeup"): ()}


@pytest.fixture
def mirror(serve, tmp_path, monkeypatch):
    monkeypatch.setattr(_remote, "_FIRST_WAIT_S", 0.01)
    monkeypatch.setattr(_remote, "_TIMEOUT_S", (2, 0.5))
    write_database(tmp_path / "mirror")
    return serve(tmp_path / "mirror")


def test_the_decoder_equals_rdann_on_every_real_file(data):
    files = [path for path in (data / "physionet").rglob("*") if path.suffix in (".atr", ".ecg")]
    assert len(files) > 190
    for path in files:
        expected = wfdb.rdann(str(path.with_suffix("")), path.suffix[1:], return_label_elements=["label_store"])
        samples, codes = decode_annotations(path.name, path.read_bytes())
        real = (codes != 0) & ~((samples == 0) & (codes == 22))  # rdann hides the file's own definitions
        np.testing.assert_array_equal(samples[real], expected.sample, path.name)
        np.testing.assert_array_equal(codes[real], expected.label_store, path.name)


def test_every_beat_symbol_counts_and_no_other(tmp_path):
    symbols = [*BEAT_CODES, "+", "~", "|", "x", "N"]
    samples = 100_000 + 200 * np.arange(len(symbols))
    samples[-1] += 2_000_000
    recording = hrv.read_recording(write_record(tmp_path, "a", samples, symbols))
    assert recording.rr_ms.tolist() == [800] * 19 + [8_004_000]


@pytest.mark.parametrize(("clock", "seconds"), [("13:05", 786), ("8:04:00", 29_041), ("", None)])
def test_the_clock_is_that_of_the_first_beat(tmp_path, clock, seconds):
    assert hrv.read_recording(write_record(tmp_path, "a", [250, 450, 650], clock=clock))._clock_s == seconds


@pytest.mark.parametrize(
    "damage", [lambda b: b[:-2], lambda b: b[:101], lambda b: b"<html></html>", lambda b: b + b"xy"]
)
def test_damaged_annotations_are_refused(tmp_path, damage):
    path = write_record(tmp_path, "a", np.arange(1, 100) * 200)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(hrv.InputError, match=r"a\.atr"):
        hrv.read_recording(path)


def test_a_missing_header_is_asked_for(tmp_path):
    path = write_record(tmp_path, "a", [250, 450, 650])
    path.with_suffix(".hea").unlink()
    with pytest.raises(hrv.InputError, match="header"):
        hrv.read_recording(path)
    assert hrv.read_recording(path, rate_hz=200).rr_ms.tolist() == [1000, 1000]


def test_mayers_groups_come_over_loopback(data, serve):
    serve(data / "physionet")
    dataset = physionet_dataset(Settings(cohort="mayer"), network=True)
    assert not dataset.failures
    assert Counter(dataset.cohort.group_of) == {"Healthy": 111, "Heart failure": 29, "Arrhythmia": 48}
    details = {member.recording.name: member.recording.details for member in dataset.cohort.members}
    assert details["chf2db/chf201"] == {"Age": "55", "Sex": "M", "NYHA class": "III"}
    assert details["chf2db/chf229"] == {"Age": "58", "NYHA class": "III"}
    assert details["nsrdb/16265"] == {"Age": "32", "Sex": "M"}
    assert details["mitdb/103"] == {"Sex": "M"}


def test_downloads_run_a_few_at_a_time_and_only_once(mirror):
    mirror.delay, shares = 0.05, []
    assert len(fetch(EVERYTHING, progress=shares.append).recordings) == 8
    assert 1 < mirror.most_active <= 4
    assert shares == sorted(shares) != []
    mirror.requests.clear()
    assert len(fetch(EVERYTHING).recordings) == 8
    assert mirror.requests == []


@pytest.mark.parametrize("fault", ["busy", "cut", "flip", "html", "stall"])
def test_a_passing_fault_is_retried_and_a_lasting_one_costs_one_record(mirror, fault):
    mirror.faults = {"r1.atr": [fault] * 2, "r2.atr": [fault] * 9}
    fetched = fetch(EVERYTHING)
    assert (fetched.count, list(fetched.failures)) == (7, ["madeup/r2"])
    assert not list(cache_folder().rglob("*r2*"))


def test_without_checksums_a_web_page_is_still_no_record(serve, tmp_path):
    write_database(tmp_path, checksums=False)
    serve(tmp_path).faults = {"r1.atr": ["html"], "r2.hea": ["html"]}
    assert list(fetch(EVERYTHING).failures) == ["madeup/r1", "madeup/r2"]
    assert fetch(EVERYTHING).count == 8


def test_an_interrupted_fetch_resumes(mirror):
    def interrupt(share):
        if share >= 0.25:
            raise KeyboardInterrupt

    mirror.delay = 0.1
    with pytest.raises(KeyboardInterrupt):
        fetch(EVERYTHING, progress=interrupt)
    landed = {path.name.removesuffix(".sha256") for path in cache_folder().rglob("r?.*.sha256")}
    mirror.requests.clear()
    assert fetch(EVERYTHING).count == 8
    assert landed
    assert not landed & set(mirror.requests)


def test_a_damaged_cache_entry_is_fetched_again(mirror):
    before = fetch(EVERYTHING).recordings[3][1].load().rr_ms
    path = cache_folder() / "madeup/1.0.0/r3.atr"
    path.write_bytes(bytes([path.read_bytes()[0] ^ 1]) + path.read_bytes()[1:])  # still a valid file
    assert list(fetch(EVERYTHING, network=False).failures) == ["madeup/r3"]
    mirror.requests.clear()
    np.testing.assert_array_equal(fetch(EVERYTHING).recordings[3][1].load().rr_ms, before)
    assert [name for name in mirror.requests if name.startswith("r")] == ["r3.atr"]


@pytest.mark.parametrize("silent", [False, True])
def test_with_no_network_the_cache_still_works(mirror, monkeypatch, silent):
    fetch(EVERYTHING, skip={"madeup/r6", "madeup/r7"})
    monkeypatch.setattr(_remote, "_PROBE_DEADLINE_S", 0.5)
    with socket.socket() as dead:
        dead.bind(("127.0.0.1", 0))
        if silent:
            dead.listen()
        monkeypatch.setenv("HRV_PHYSIONET_URL", f"http://127.0.0.1:{dead.getsockname()[1]}")
        fetched = fetch(EVERYTHING)
    assert fetched.count == 6
    assert fetched.failure_lines() == [
        "madeup/r6, madeup/r7: Cannot reach 127.0.0.1. Check the network connection and try again."
    ]


def test_an_unwritable_cache_costs_no_record(mirror, monkeypatch, tmp_path):
    (tmp_path / "file").write_text("")
    monkeypatch.setenv("HRV_CACHE_DIR", str(tmp_path / "file" / "cache"))
    fetched = fetch(EVERYTHING)
    assert len(fetched.recordings) == 8
    assert "cannot be written" in fetched.write_error


def test_names_cannot_leave_their_folder(mirror):
    with pytest.raises(hrv.InputError):
        find_database("../madeup")
    assert "not a record name" in fetch({find_database("madeup", "atr"): ["../../r1"]}).failures["madeup/../../r1"]
    assert mirror.requests == []


def test_the_fetch_command(mirror, capsys):
    assert main(["fetch", "madeup", "--records", "r1,r2"]) == 0
    assert capsys.readouterr().out.startswith("2 records")
    assert main(["fetch", "madeup/1.0.0", "nosuchdb"]) == 1
    out, err = capsys.readouterr()
    assert out.startswith("8 records")
    assert "nosuchdb" in err


def test_loaded_records_outlive_a_wiped_disk(mirror):
    entry = fetch(EVERYTHING).recordings[0][1]
    shutil.rmtree(cache_folder())
    assert entry.load().rr_ms.size == 1499
    assert fetch(EVERYTHING).count == 8
