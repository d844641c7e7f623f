"""Loading PhysioNet's records."""

from support.app import charts, press, said, visit
from support.mirror import write_database

from hrv_core._views import VIEWS


def test_nothing_is_downloaded_until_the_user_asks(serve, tmp_path):
    write_database(tmp_path)
    mirror = serve(tmp_path)
    for page in VIEWS:
        visit(page, cohort="mayer")
    app = visit("flip_flop", cohort="physionet", records="madeup")
    assert (mirror.requests, charts(app)) == ([], [])
    press(app, "Download from PhysioNet")
    assert charts(app)[0]["data"][1]["name"] == "madeup (n = 8)"


def test_single_records_of_another_database(serve, tmp_path):
    write_database(tmp_path, "mitdb")
    serve(tmp_path)
    app = visit("data")
    app.multiselect[0].set_value(["mitdb"]).run()
    press(app, "Choose single records")
    app.multiselect[1].set_value(["r2", "r5"]).run()
    press(app, "Load the selection")
    assert app.dataframe[0].value["Recording"].tolist() == ["mitdb/r2", "mitdb/r5"]


def test_with_no_network_the_page_says_so_and_keeps_its_cohort():
    app = visit("start")
    press(app, "Load 188")
    assert "Cannot reach" in said(app.warning)
    assert charts(app)
