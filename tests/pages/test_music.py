"""MUSIC in the dashboard, with invented Holters."""

import re
import shutil

import pandas as pd
import pytest
from support.app import charts, press, said, tachograms, upload, visit

from hrv_core._datasets import physionet_dataset
from hrv_core._export import describe_analysis
from hrv_core._physionet import cache_folder
from hrv_core._studies import STUDIES
from hrv_ui.commands import main


@pytest.fixture
def server(music, serve, monkeypatch):
    """With a sample of three who died suddenly, and three who did not die."""
    causes = music.table["Cause of death"].iloc[50:]
    names = causes[causes.isin([0, 3])].groupby(causes).head(3).index.tolist()
    monkeypatch.setattr("hrv_core._physionet.music.sample_of", lambda _: names)
    music.keep_only(names)
    return serve(music.find)


def test_one_click_on_survivals_empty_state_then_its_link_and_its_saved_analysis(server, tmp_path, capsys):
    assert "Load MUSIC: all 651 (about 1 GB)" in [button.label for button in visit("survival", cohort="music").button]
    app = visit("data")
    upload(app, "RR intervals", tachograms(2))
    visit("survival", app)
    assert server.requests == []
    press(app, "Load MUSIC: a sample")
    assert "This sample has only 3 events" in said(app.markdown)
    assert "removed by the artefact detector" in said(app.markdown)
    assert charts(app)
    app.selectbox(key="endpoint").set_value("sudden").run()
    assert "Freedom from sudden cardiac death" in str(charts(app)[0]["layout"]["title"])

    server.requests.clear()
    again = visit("survival", **app.query_params)
    settings = again.session_state["settings"]
    assert (settings.cohort, settings.beats, settings.endpoint) == ("music_sample", "nn", "sudden")
    assert (charts(again)[0]["data"], server.requests) == (charts(app)[0]["data"], [])

    saved = describe_analysis("survival", settings, physionet_dataset(settings, network=False))
    (tmp_path / "saved.json").write_bytes(saved.to_json())
    shutil.rmtree(cache_folder())
    assert main(["run", str(tmp_path / "saved.json"), "--out", str(tmp_path / "out")]) == 0
    assert "which means downloading about" in capsys.readouterr().err
    assert (pd.read_csv(tmp_path / "out/tables/recordings.csv")["Event"] == "yes").sum() == 3
    methods = (tmp_path / "out/report.html").read_text("utf-8").partition("The cohort was")[2]
    assert "An event was sudden cardiac death" in methods
    assert re.search(r"From the MUSIC study .* It began at 18:00.* median follow-up was [\d,.]+ days\.", methods)


def test_above_simulated_curves_it_is_offered_first(server):
    app = visit("survival")
    assert [button.label[:14] for button in app.main.button[:2]] == ["Load MUSIC: a ", "Load MUSIC: al"]
    press(app, "Load MUSIC: a sample")
    assert "These people are simulated" not in said(app.markdown)


def test_mayers_protocol_runs_on_it_as_another_cohort(server, monkeypatch):
    study = STUDIES["mayer2016"]
    monkeypatch.setitem(vars(study), "findings", study.findings[7:8])  # the rest only take time
    app = visit("studies", study="mayer2016")
    press(app, "Load MUSIC and run it: a sample")
    assert "another cohort, and no replication" in said(app.markdown)
    assert ":gray[another cohort]" in said(app.markdown)
    press(app, "Open")
    settings = app.session_state["settings"]
    assert (settings.cohort, settings.beats, settings.window, settings.N) == ("music_sample", "nn", "start", 1200)
    assert charts(app), said(app.warning)
