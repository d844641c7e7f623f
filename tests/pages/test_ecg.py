"""An ECG on its way through the dashboard: uploaded, looked at, read otherwise, let go, saved and opened again."""

import io
import json
import zipfile

import numpy as np
import pytest
from support.app import charts, press, said, upload, visit
from support.signal_files import ECG, RATE, RR, edf, edf_ecg, wfdb_annotations, wfdb_files

from hrv_core._analysis.recordings import Spot
from hrv_core._export import describe_analysis
from hrv_ui.frame import budget, memory, visitors

FILES = "RR intervals"


def on_data():
    """With a group, which keeps the visitor on this page."""
    app = visit("data")
    next(box for box in app.text_input if box.label.startswith("Group for")).set_value("mine")
    return app


def recordings(app):
    return {each.name: each for outcome in app.session_state["uploads"].values() for each in outcome.recordings}


def widget(widgets, label):
    return next(each for each in widgets if each.label.startswith(label))


def pick(app, interval):
    """As a click does, which only a browser can give."""
    app.session_state["ecg_spot"] = next(iter(recordings(app).values())).digest, Spot(interval)
    return visit("recording", app)


def saved_of(app):
    state = app.session_state
    return describe_analysis("data", state["settings"], state["datasets"]["upload"][1], state["uploads"].values())


def holter(number):
    """Of two leads, 25 kB in all."""
    return edf({"I": np.roll(ECG, number).reshape(30, -1), "V5": (-ECG // 2).reshape(30, -1)})


def test_one_ecg_lands_on_recording_which_says_what_was_done_and_shows_the_signal():
    app = visit("data")
    upload(app, FILES, {"a.edf": edf_ecg()})
    assert app.session_state["address"] == "recording"
    assert "(lead ECG, 200 Hz), and nobody has reviewed them" in said(app.markdown)
    assert "Click the tachogram" in said(app.caption)
    pick(app, 20)
    assert f"The picked interval of {recordings(app)['a.edf'].rr_ms[20]:.0f} ms" in said(app.markdown)
    before = charts(app)[1]["layout"]["xaxis"]["range"]
    press(app, "Earlier")
    assert charts(app)[1]["layout"]["xaxis"]["range"] == pytest.approx(np.subtract(before, 5))
    press(app, "Close")
    assert "picked interval" not in said(app.markdown)


def test_intervals_alone_invite_no_click():
    app = visit("data")
    files = wfdb_files()
    upload(app, FILES, {"a.atr": wfdb_annotations(), "a.hea": files["a.hea"]})
    assert "Click" not in said(app.caption)
    assert "upload the record's signal too" in said(app.caption)
    upload(visit("data", app), FILES, {"a.dat": files["a.dat"]})
    assert "Click the tachogram" in said(app.caption)
    assert "Beat marked in the file" in json.dumps(charts(pick(app, 3))[1])


@pytest.mark.parametrize("order", ["dat hea atr", "hea atr dat", "atr dat hea"])
def test_the_pieces_of_a_record_arrive_in_any_order(order):
    app, files = on_data(), wfdb_files() | {"a.atr": wfdb_annotations()}
    for extension in order.split():
        upload(app, FILES, {f"a.{extension}": files[f"a.{extension}"]})
    (outcome,) = app.session_state["uploads"].values()
    assert (outcome.file.path, outcome.file.signal.path) == ("a.atr", "a.dat")
    assert outcome.recordings[0].rr_ms == pytest.approx(RR, abs=1000 / RATE)
    assert not app.warning


def test_another_patients_record_of_the_same_name_stays_apart():
    app = on_data()
    upload(app, FILES, wfdb_files())
    upload(app, FILES, wfdb_files(ecg=-ECG) | {"a.atr": wfdb_annotations()})  # under the very same header
    files = {
        path: [part.path for part in outcome.file.parts()] for path, outcome in app.session_state["uploads"].items()
    }
    assert files == {"a.dat": ["a.hea"], "a (2).atr": ["a (2).hea", "a (2).dat"]}

    for age, ecg in enumerate((ECG, -ECG)):
        header = (
            f"b 2 {RATE} {ECG.size}\nb1.dat 16 1000 16 0 0 0 0 I\nb2.dat 16 1000 16 0 0 0 0 II\n# Age: {60 + age}\n"
        )
        upload(app, FILES, {"b.hea": header, "b1.dat": ecg.tobytes(), "b2.dat": ecg.tobytes()})
    assert "Not loaded: b (2).hea. Its files have the names of another record's" in said(app.warning)


def test_the_beats_the_lead_and_the_rate_can_be_overruled():
    app = on_data()
    upload(app, FILES, wfdb_files() | {"a.atr": wfdb_annotations(), "b.edf": holter(0)})
    widget(app.multiselect, "Files").set_value(["a.atr"]).run()
    widget(app.checkbox, "Find the beats in the ECG").check()
    press(app, "Read again")
    assert recordings(app)["a.atr"].read_as.detection.lead == "II"
    widget(app.multiselect, "Files").set_value(["b.edf"]).run()
    widget(app.selectbox, "Column or ECG lead").set_value("V5")
    press(app, "Read again")
    widget(app.multiselect, "Files").set_value(["a.atr"]).run()
    assert widget(app.selectbox, "Column or ECG lead").value is None
    widget(app.multiselect, "Files").set_value(["b.edf"]).run()
    widget(app.number_input, "Sampling rate").set_value(250.0)
    press(app, "Read again")
    row = app.dataframe[0].value.set_index("Recording").loc["b.edf"]
    assert (row["Lead"], row["ECG rate (Hz)"]) == ("V5", 250)
    assert recordings(app)["b.edf"].rr_ms == pytest.approx(RR * RATE / 250, abs=2)


@pytest.fixture
def _room_for_two(monkeypatch):
    monkeypatch.setattr(budget, "_SIGNAL_BYTES", 2.5 * len(holter(0)))


def held(app):
    """Those whose bytes can still be reached from the session."""
    files = {path: outcome.file for path, outcome in app.session_state["uploads"].items()}
    return [path for path, file in files.items() if memory.held_by(file) > 0.8 * len(holter(0))]


@pytest.mark.usefixtures("_room_for_two")
def test_older_signals_are_let_go_and_come_back_as_they_were_chosen():
    app = on_data()
    upload(app, FILES, {f"{k}.edf": holter(k) for k in range(4)})
    assert held(app) == ["2.edf", "3.edf"]
    assert len(recordings(app)) == 4
    widget(app.multiselect, "Files").set_value(["0.edf"]).run()
    widget(app.selectbox, "Column or ECG lead").set_value("V5")
    press(app, "Read again")
    assert "To read them so, upload 0.edf again" in said(app.warning)

    assert "To see the ECG, upload 0.edf again" in said(visit("recording", app).caption)
    assert "Click" not in said(app.caption)
    upload(visit("data", app), FILES, {"0.edf": holter(0)})
    assert held(app) == ["0.edf", "3.edf"]
    assert (recordings(app)["0.edf"].read_as.column, recordings(app)["0.edf"].group) == ("V5", "mine")


@pytest.mark.usefixtures("_room_for_two")
def test_a_study_is_uploaded_in_batches_saved_and_opened_in_batches():
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as files:
        for name, content in (wfdb_files("z") | {"y.edf": holter(9), "x.txt": "800\n810\n" * 30}).items():
            files.writestr(name, content)
    batches = [{"study.zip": archive.getvalue()}, {f"{k}.edf": holter(k) for k in range(3)}]
    app = on_data()
    for batch in batches:
        upload(app, FILES, batch)
    assert held(app) == ["1.edf", "2.edf"]
    saved = saved_of(app)

    again = visit("data")
    upload(again, "An analysis", {"a.json": saved.to_json()})
    upload(again, FILES, {f"renamed {name}": content for name, content in batches[1].items()})
    assert "needs 3 more recordings" in said(again.warning)
    upload(again, FILES, batches[0])
    assert "on the same data" in said(again.success)
    assert saved_of(again).recordings == saved.recordings

    upload(app, "An analysis", {"a.json": saved.to_json()})  # on beats whose signals have gone
    assert "on the same data" in said(app.success)


def test_a_shared_server_holds_a_part_of_the_share_and_that_makes_way(monkeypatch):
    monkeypatch.setenv("HRV_UPLOAD_MB", "100")
    monkeypatch.setattr(visitors, "BUDGET", server := budget.Budget(100e6))
    server.share = 4.5 * len(holter(0))
    app = on_data()
    assert "run the dashboard on your own computer" in said(app.caption)
    for k in range(3):
        upload(app, FILES, {f"{k}.edf": holter(k)})
    assert len(recordings(app)) == 3
    assert held(app) == ["1.edf", "2.edf"]
    account = app.session_state["account"]
    with server.arrival(account, "next", int(server.share - account.kept + account.signals)) as may_enter:
        assert may_enter
    with server.arrival(account, "larger", int(server.share + 1)) as may_enter:
        assert not may_enter
    assert "one lead or a shorter part of an ECG" in account.refused["larger"]
