"""Uploads and their subject table."""

import pytest
from support.app import charts, press, said, tachograms, upload, visit


def test_uploads_with_outcomes_reach_survival_and_survive_a_bad_batch():
    app = visit("data")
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
    assert "no outcomes" in said(visit("survival", app).info)
    visit("data", app).multiselect(key="column_event_values").set_value(["2"]).run()
    assert "12 of 13 recordings have an outcome, with 8 events" in said(app.markdown)
    assert "log-rank p" in said(visit("survival", app).markdown)
    assert "Simulated" not in charts(app)[0]["layout"]["title"]["text"]
    assert "between A and B" in said(visit("heatmap", app).markdown)
    assert "p11.txt" in said(visit("heatmap", cohort="upload", files=app.query_params["files"]).info)


def test_the_page_asks_for_a_sampling_rate():
    app = visit("data")
    upload(app, "RR intervals", {"counts.txt": "288\n290\n" * 30})
    assert "Give the sampling rate" in said(app.warning)
    next(box for box in app.number_input if "Sampling rate" in box.label).set_value(360.0)
    press(app, "Read again")
    assert app.dataframe[0].value.loc[0, "Heart rate (bpm)"] == pytest.approx(60 * 360 / 289)
