"""A saved analysis of format 4, which adds the detector's choices and the other files of a record, opens whole."""

import json
import shutil
import zipfile

import pandas as pd
import pytest
from support.app import said, upload, visit
from support.paths import ROOT

from hrv_core._export import read_saved
from hrv_ui.commands import main

# Never edit or regenerate them. Record a has a file for each lead, and b's beats were detected beside its annotations.
VERSION_4, FILES = (ROOT / "tests/saved/version-4.json").read_bytes(), ROOT / "tests/saved/version-4.zip"
NOTICE = "Its files are unchanged, but this version reads them differently"


def by_another_detector():
    """It preferred the second lead, and found other beats there."""
    document = json.loads(VERSION_4)
    recording = next(each for each in document["recordings"] if each["name"] == "a.hea")
    recording.update(sha256="0" * 64, detection=dict(detector="0 on SleepECG 0.1", lead="V5", rate_hz=200))
    return document


def run(document, folder):
    (folder / "a.json").write_text(json.dumps(document))
    return main(["run", str(folder / "a.json"), "--out", str(folder / "out")])


def rows(folder):
    return pd.read_csv(folder / "out/tables/recordings.csv", index_col="Recording").sort_index()


def test_version_4_is_written_again_as_it_was_read():
    written, again = json.loads(VERSION_4), json.loads(read_saved("a.json", VERSION_4).to_json())
    assert all(again[part] == written[part] for part in ("page", "recordings", "files"))


def test_run_finds_the_pieces_under_other_names(tmp_path):
    with zipfile.ZipFile(FILES) as archive:
        for number, name in enumerate(archive.namelist()):
            (tmp_path / f"{number}.bin").write_bytes(archive.read(name))
    assert run(json.loads(VERSION_4), tmp_path) == 0
    assert rows(tmp_path)["Lead"].to_dict() == {"a.hea": "I", "b.atr": "II"}
    assert rows(tmp_path)["Rate (bpm)"].tolist() == pytest.approx([75, 75], abs=2)


def test_run_takes_the_saved_lead_and_says_that_the_detector_is_another(tmp_path, capsys):
    shutil.copy(FILES, tmp_path)
    assert run(by_another_detector(), tmp_path) == 0
    assert rows(tmp_path).loc["a.hea", "Lead"] == "V5"
    for text in (capsys.readouterr().err, (tmp_path / "out/report.html").read_text("utf-8")):
        assert NOTICE in text
        assert "found by detector version 0 on SleepECG 0.1, and these by" in text


def test_a_changed_signal_is_not_put_down_to_the_detector(tmp_path, capsys):
    with zipfile.ZipFile(FILES) as archive:
        archive.extractall(tmp_path)
    (tmp_path / "a_2.dat").write_bytes((tmp_path / "b.dat").read_bytes())
    assert run(by_another_detector(), tmp_path) == 1
    assert NOTICE not in capsys.readouterr().err


def test_the_dashboard_does_the_same():
    app = visit("data")
    upload(app, "An analysis", {"a.json": json.dumps(by_another_detector())})
    upload(app, "RR intervals", {"files.zip": FILES.read_bytes()})
    assert NOTICE in said(app.warning)
    assert "detector version 0 on SleepECG 0.1" in said(app.warning)
    assert app.dataframe[0].value.set_index("Recording")["Lead"].to_dict() == {"a.hea": "V5", "b.atr": "II"}
