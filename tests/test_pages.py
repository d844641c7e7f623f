"""Every page, run without a browser."""

import json
from pathlib import Path

import numpy as np
import pytest
from mirror import write_database
from streamlit.testing.v1 import AppTest

from hrv_ui._entry import PAGES

APP = str(Path(__file__).parents[1] / "app.py")
VIEWS = [
    *((page, {}) for page in PAGES),
    ("Recording", dict(recording_view="counting")),
    ("Flip-flop", dict(all_measures="true", curves="median")),
    ("Flip-flop", dict(curves="recordings", r_unit="chon")),
    ("Heatmap", dict(measure="fuzzymen", x="r", y="r_f", show="effect")),
    ("Heatmap", dict(all_measures="true", x="m", show="fwer", test="welch")),
    ("Heatmap", dict(measure="lf_hf", show="g")),
    ("Survival", dict(split="best", covariates="Group", measure="bzip2")),
    ("Survival", dict(split="tertiles", box_cox="false")),
    ("Survival", dict(view="search", all_measures="true", show="effect")),
    ("Survival", dict(view="search", measure="fuzzymen", show="fdr")),
    ("Survival", dict(view="sets")),
    ("Compare measures", dict(compare_view="roc")),
    ("Compare measures", dict(compare_view="correlation")),
    ("Robustness", dict(fault="sampling", beside="")),
    ("Calibration", dict(calibration_view="length")),
]


def visit(page, app=None, **link):
    app = app or AppTest.from_file(APP, default_timeout=120)
    app.query_params.update(link)
    app.switch_page(PAGES[page]).run()
    assert not app.exception, app.exception[0].stack_trace
    return app


def charts(app):
    return [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]


def said(elements):
    return " ".join(element.value for element in elements).replace("\\", "").replace("\u2060", "")


def upload(app, label, files):
    uploader = next(widget for widget in app.file_uploader if label in widget.label)
    files = [
        (name, content.encode() if isinstance(content, str) else content, "text/plain")
        for name, content in files.items()
    ]
    uploader.set_value(files if label == "RR intervals" else files[0]).run()
    assert not app.exception, app.exception[0].stack_trace


def tachograms(count):
    rng = np.random.default_rng(0)
    return {
        f"p{k}.txt": "\n".join(map(str, rng.normal(800, 30 + k, 1100).round() / (1000 if k % 2 else 1)))
        for k in range(count)
    }


def press(app, label):
    next(button for button in app.button if label in button.label).click().run()
    assert not app.exception, app.exception[0].stack_trace


@pytest.mark.parametrize(("page", "link"), VIEWS, ids=str)
def test_each_view_opens_from_a_link_and_says_that_it_is_simulated(page, link):
    app = visit(page, **link)
    assert not app.warning
    assert app.sidebar.selectbox(key="measure").value == link.get("measure", "apen")
    assert charts(app) or page in ("Data", "Studies")
    assert all("Simulated data" in chart["layout"]["title"]["text"] for chart in charts(app))


@pytest.mark.parametrize(("page", "link"), VIEWS, ids=str)
@pytest.mark.parametrize(
    "trouble", [dict(N="3", m="7"), dict(r_unit="chon", m="1"), dict(N="all", offset="9999", window="offset")], ids=str
)
def test_settings_that_leave_nothing_give_a_sentence(page, link, trouble):
    subgroup = '["True vagal tone","between",[-0.9,-0.6]]'
    app = visit(page, **link | trouble, subgroup=subgroup)
    assert app.warning or charts(app) or page == "Studies"


def test_awkward_recordings_break_no_page():
    app = visit("Data")
    files = {
        "flat.txt": "800\n" * 1200,
        "short.txt": "800\n810\n790\n",
        "gaps.txt": "RR (ms)\n" + "3000\n" * 50,
        **tachograms(3),
    }
    upload(app, "RR intervals", files)
    rows = (f"{name},{'AB'[k % 2]},{k},{int(k % 3 > 0)}" for k, name in enumerate(files))
    upload(app, "A table", {"t.csv": "\n".join(["subject,group,follow_up_days,event", *rows])})
    assert "the series is constant" in said(app.warning)
    for page, link in [
        *VIEWS,
        ("Compare measures", dict(compare_view="trees")),
        ("Calibration", dict(calibration_view="sleep")),
    ]:
        for recording in files if page == "Recording" else [""]:
            app.query_params.clear()
            visit(page, app, cohort="upload", recording=recording, **link)
            assert app.warning or charts(app) or page == "Studies"


def test_a_control_appears_only_where_the_measure_uses_it_and_keeps_its_value():
    app = visit("Heatmap", measure="fuzzyen")
    app.slider(key="n").set_value(3.5).run()
    app.selectbox(key="measure").set_value("sampen").run()
    assert [slider.key for slider in app.sidebar.slider] == ["r_sd", "m"]
    visit("Survival", app).selectbox(key="measure").set_value("fuzzymen").run()
    assert app.slider(key="n").value == 3.5
    assert "n = 3.5" in charts(app)[0]["layout"]["title"]["text"]


def test_a_preset_moves_the_sliders_and_a_slider_leaves_the_preset():
    app = visit("Flip-flop")
    app.selectbox(key="preset").set_value("2016-1").run()
    assert (app.slider(key="r_chon_s").value, app.select_slider(key="N").value) == (1, 1200)
    assert "inferred" in said(app.sidebar.caption)
    app.slider(key="r_chon_s").set_value(2.0).run()
    assert app.selectbox(key="preset").value is None


def test_a_bad_link_is_reported():
    app = visit("Flip-flop", r="-3", N="500", cohort="physionet", records="../x")
    assert "not a database name" in said(app.warning)
    assert "has no “Helthy”" in said(visit("Heatmap", first="Helthy").warning)
    app = visit("Flip-flop", r="-3", N="500")
    assert "The link gives r as" in said(app.warning)
    assert (app.slider(key="r_sd").value, app.select_slider(key="N").value) == (0.2, 500)


def test_nothing_is_downloaded_until_the_user_asks(serve, tmp_path):
    write_database(tmp_path)
    mirror = serve(tmp_path)
    for page in PAGES:
        visit(page, cohort="mayer")
    app = visit("Flip-flop", cohort="physionet", records="madeup")
    assert (mirror.requests, charts(app)) == ([], [])
    press(app, "Download from PhysioNet")
    assert charts(app)[0]["data"][1]["name"] == "madeup (n = 8)"


def test_single_records_of_another_database(serve, tmp_path):
    write_database(tmp_path, "mitdb")
    serve(tmp_path)
    app = visit("Data")
    app.multiselect[0].set_value(["mitdb"]).run()
    press(app, "Choose single records")
    app.multiselect[1].set_value(["r2", "r5"]).run()
    press(app, "Load the selection")
    assert app.dataframe[0].value["Recording"].tolist() == ["mitdb/r2", "mitdb/r5"]


def test_with_no_network_the_page_says_so_and_keeps_its_cohort():
    app = visit("Start")
    press(app, "Load 188")
    assert "Cannot reach" in said(app.warning)
    assert charts(app)


def test_uploads_with_outcomes_reach_survival_and_survive_a_bad_batch():
    app = visit("Data")
    upload(app, "RR intervals", tachograms(12))
    upload(app, "RR intervals", {"bad.pdf": b"%PDF-1.7", "p0.txt": "700\n710\n720\n705\n"})
    assert "bad.pdf is a PDF" in said(app.warning)
    assert app.dataframe[0].value["Recording"].tolist()[-2:] == ["p11.txt", "p0 (2).txt"]
    upload(
        app,
        "A table",
        {
            "t.csv": "id;arm;follow-up;status\n"
            + "".join(f"p{k};{'AB'[k % 2]};{k * 7 % 12 + 1};{1 + (k < 8)}\n" for k in range(12))
        },
    )
    assert "no outcomes" in said(visit("Survival", app).info)
    visit("Data", app).multiselect(key="column_event_values").set_value(["2"]).run()
    assert "12 of 13 recordings have an outcome, with 8 events" in said(app.markdown)
    assert "Log-rank" in said(visit("Survival", app).markdown)
    assert "Simulated" not in charts(app)[0]["layout"]["title"]["text"]
    assert "A and B differ" in said(visit("Heatmap", app).markdown)
    assert "p11.txt" in said(visit("Heatmap", cohort="upload", files=app.query_params["files"]).info)


def test_the_page_asks_for_a_sampling_rate():
    app = visit("Data")
    upload(app, "RR intervals", {"counts.txt": "288\n290\n" * 30})
    assert "Give the sampling rate" in said(app.warning)
    next(box for box in app.number_input if "Sampling rate" in box.label).set_value(360.0)
    press(app, "Read again")
    assert app.dataframe[0].value.loc[0, "Heart rate (bpm)"] == pytest.approx(60 * 360 / 289)


def test_a_shared_server_refuses_heavy_work_with_its_cost_and_the_command(monkeypatch):
    monkeypatch.setenv("HRV_MAX_SECONDS", "2")
    app = visit("Heatmap", measure="fuzzymen", N="all", detrend="500", x="m", y="n", m_range="1_7")
    assert "This would take about" in said(app.warning)
    assert app.code[0].value.startswith("hrv-explorer run")
    assert charts(visit("Heatmap", measure="fuzzymen"))


def test_a_study_opens_in_the_explorer():
    app = visit("Studies", study="mayer2016")
    press(app, "Run it")
    assert "simulated people" in said(app.markdown)
    app.button(key="open_6").click().run()
    assert "corrected for choosing the cut-off" in said(app.markdown)
    assert app.selectbox(key="preset").value == "2016-1"
