"""A saved analysis of beats that were detected in PhysioNet's signals, opened where another lead is the best."""

import json

import numpy as np
import pytest
import wfdb
from support.app import press, said, upload, visit
from support.ecg import beat_times, ecg_of
from support.mirror import write_checksums, write_files
from support.ranges import in_folder

from hrv_core._datasets import physionet_dataset
from hrv_core._export import describe_analysis, load_again, read_saved
from hrv_core._physionet import Consent
from hrv_core._settings import Settings

SETTINGS, YES = Settings(cohort="physionet", records=("made/1.0.0",), N=None), Consent(lambda _: None)
HEARTS = {"I": beat_times(30, 0), "V5": beat_times(30, 1, mean_s=0.6)}  # so that the beats tell the lead


@pytest.fixture
def document(tmp_path, serve):
    (folder := tmp_path / "mirror/made/1.0.0").mkdir(parents=True)
    samples = np.column_stack([ecg_of(times, 250, 30) for times in HEARTS.values()])
    wfdb.wrsamp("a", 250, ["mV"] * 2, list(HEARTS), samples, fmt=["16"] * 2, write_dir=str(folder))
    write_files(folder, {"RECORDS": "a"})
    write_checksums(folder)
    serve(in_folder(folder.parents[1]))
    return json.loads(
        describe_analysis("data", SETTINGS, physionet_dataset(SETTINGS, network=True, consent=YES)).to_json()
    )


def on_the_other_lead(document, detector="0"):
    (recording,) = document["recordings"]
    (other,) = HEARTS.keys() - {recording["detection"]["lead"]}
    recording = recording | dict(sha256="0" * 64, detection=dict(detector=detector, lead=other, rate_hz=250))
    return json.dumps(document | dict(recordings=[recording])).encode(), other


@pytest.mark.parametrize("cache", ["cache", "an empty one"])
def test_run_takes_the_saved_lead_and_leaves_the_best_to_others(cache, document, tmp_path, monkeypatch):
    monkeypatch.setenv("HRV_CACHE_DIR", str(tmp_path / cache))
    content, lead = on_the_other_lead(document)
    dataset, _ = load_again(read_saved("a.json", content), tmp_path, consent=YES)
    assert dataset.cohort.members[0].recording.load().rr_ms == pytest.approx(1000 * np.diff(HEARTS[lead]), abs=2)
    assert "found by detector version 0, and these by" in " ".join(dataset.remarks)
    (plain,) = physionet_dataset(SETTINGS, network=False).cohort.members
    assert plain.recording.sha256 == document["recordings"][0]["sha256"]


def test_the_dashboard_does_too(document):
    content, lead = on_the_other_lead(document)
    app = visit("data")
    upload(app, "An analysis", {"a.json": content})
    press(app, "Download from PhysioNet")
    press(app, "and find the beats")
    assert "found by detector version 0" in said(app.warning)
    assert app.dataframe[-1].value["Lead"].tolist() == [lead]
