"""Databases that have an ECG and no beats."""

import edfio
import numpy as np
import pytest
import wfdb
from support.app import press, said, visit
from support.ecg import beat_times, ecg_of
from support.mirror import beats, write_checksums, write_files, write_marks
from support.ranges import in_folder

import hrv_core as hrv
from hrv_core._physionet import Consent, cache_folder, detected, fetch, find_database, remote
from hrv_ui.frame import hosting

MADE, YES = {find_database("made"): []}, Consent(lambda _: None)


def write_signal(folder, name, seed, channel="II", flat=False):
    ecg = ecg_of(beat_times(60, seed), 250, 60) * (not flat)
    if name.endswith(".edf"):
        edfio.Edf([edfio.EdfSignal(ecg, 250, label=channel)]).write(folder / name)
    else:
        fields = dict(fmt=["212"], adc_gain=[200], baseline=[0], write_dir=str(folder))
        wfdb.wrsamp(name, 250, ["mV"], [channel], ecg[:, None], **fields)


@pytest.fixture
def server(folder, serve, monkeypatch):
    monkeypatch.setattr(remote, "_FIRST_WAIT_S", 0.001)
    for seed, name in enumerate(("a", "b.edf")):
        write_signal(folder, name, seed)
    write_files(folder, {"RECORDS": "a\nb.edf"})
    write_checksums(folder)
    return serve(in_folder(folder.parents[1]))


def assert_found(fetched):
    assert (fetched.problems(), fetched.count) == ([], 2)
    for seed, (_, entry) in enumerate(fetched.recordings):
        np.testing.assert_allclose(entry.load().rr_ms, 1000 * np.diff(beat_times(60, seed)), atol=2)


@pytest.mark.parametrize("has_head", [True, False])
def test_without_consent_there_is_only_the_size(has_head, server, folder):
    server.has_head = has_head
    fetched = fetch(MADE)
    assert fetched.waiting == (2, sum((folder / name).stat().st_size for name in ("a.dat", "b.edf")), 0)
    assert (fetched.count, fetched.incomplete) == (0, True)
    assert {span for _, span in server.asked} <= (set() if has_head else {(0, 1)})


def test_the_size_comes_first_and_only_beats_are_cached_and_open_offline(server, monkeypatch):
    told = []
    server.faults = ["cut"] * 3
    assert_found(fetch(MADE, consent=Consent(lambda sentence: told.append((sentence, len(server.asked))))))
    assert [asked for _, asked in told] == [0]
    assert max(file.stat().st_size for file in cache_folder().rglob("*") if file.is_file()) < 1000
    monkeypatch.setattr(detected, "detector_version", lambda: "a later one")
    offline = fetch(MADE, network=False)
    assert_found(offline)
    assert offline.recordings[0][1].detection.lead == "II"


@pytest.mark.parametrize("has_checksums", [True, False])
def test_a_reply_without_a_length_that_breaks_off_is_not_taken_for_the_whole_signal(has_checksums, server, folder):
    if not has_checksums:
        (folder / "SHA256SUMS.txt").unlink()
    server.faults, server.habit = ["unsized cut"], "unsized"
    assert fetch({find_database("made"): ["a"]}, consent=YES).remarks() == []
    assert_found(fetch(MADE, consent=YES))


def test_a_damaged_download_is_not_kept_and_the_next_load_fetches_only_that(server, folder):
    whole = (folder / "a.dat").read_bytes()
    (folder / "a.dat").write_bytes(whole[:-3] + b"abc")
    assert "checksum" in fetch(MADE, consent=YES).failures["made/a"]
    (folder / "a.dat").write_bytes(whole)
    server.asked.clear()
    assert_found(fetch(MADE, consent=YES))
    assert [name for name, _ in server.asked] == ["a.dat"]


def test_records_without_an_ecg_are_refused_by_their_headers_and_one_without_a_heartbeat_only_once(server, folder):
    write_signal(folder, "a", 0, "EEG Fz")
    write_signal(folder, "b.edf", 0, "EEG Fz")
    write_signal(folder, "c", 0, flat=True)
    write_files(folder, {"RECORDS": "a\nb.edf\nc"})
    write_checksums(folder)
    problems = fetch(MADE, consent=YES).problems()
    assert problems[0] == "made/a, made/b.edf: It has neither beats nor an ECG. Its channels are EEG Fz."
    assert sorted(name for name, _ in server.asked) == ["b.edf", "c.dat"]
    server.asked.clear()
    assert fetch(MADE, consent=YES).problems() == problems
    assert "c.dat" not in dict(server.asked)


def test_a_database_with_some_beats_keeps_to_those(server, folder):
    write_signal(folder, "c", 2)
    write_marks(folder, "c.atr", beats(0, 70))
    write_files(folder, {"RECORDS": "a\nc"})
    write_checksums(folder)
    assert fetch({find_database("made"): ["a"]}, consent=YES).count == 1
    fetched = fetch(MADE, consent=YES)
    assert [entry.name for _, entry in fetched.recordings] == ["made/c"]
    assert "No beat annotations" in fetched.failures["made/a"]


def test_a_folder_of_edf_files_without_a_list_loads_from_a_mirror_on_disk(folder, monkeypatch, capsys):
    write_signal(folder, "b.edf", 1, "ECG")
    monkeypatch.setenv("HRV_PHYSIONET_URL", str(folder.parents[1]))
    assert hrv.load_physionet("made").table()["intervals"].tolist() == [beat_times(60, 1).size - 1]
    assert "downloading about 0.1 MB" in capsys.readouterr().err


def test_the_dashboard_shows_the_size_and_a_button_before_any_signal(server, monkeypatch):
    app = visit("data", cohort="physionet", records="made")
    assert server.requests == []
    press(app, "Download from PhysioNet")
    assert "downloading about 0.1 MB" in said(app.info)
    assert "Download from PhysioNet" not in [button.label for button in app.button]
    with monkeypatch.context() as shared:
        shared.setattr(hosting, "most_signal_bytes", lambda: 1000)
        assert "this shared server downloads at most" in said(app.run().warning)
        assert not any("find the beats" in button.label for button in app.button)
    assert server.asked == []
    press(app.run(), "Download about 0.1 MB and find the beats")
    assert app.dataframe[0].value["Recording"].tolist() == ["made/a", "made/b.edf"]
