"""Opening a saved analysis on other data."""

from support.app import press, said, tachograms, upload, visit
from support.version_1 import VERSION_1, version_1_files


def test_opening_an_analysis_of_other_data_loses_nothing():
    app = visit("data")
    upload(app, "RR intervals", {f"own-{name}": text for name, text in tachograms(3).items()})
    upload(app, "An analysis", {"analysis.json": VERSION_1.read_bytes()})
    upload(app, "RR intervals", {"p1.txt": version_1_files()[0]["p1.txt"]})
    press(app, "Go on without")
    press(app, "Use everyone")
    assert app.dataframe[-1].value["Recording"].tolist() == ["own-p0.txt", "own-p1.txt", "own-p2.txt", "p1.txt"]


def test_another_subject_table_than_the_saved_one_is_named():
    app = visit("data")
    upload(app, "An analysis", {"analysis.json": VERSION_1.read_bytes()})
    upload(app, "RR intervals", version_1_files()[0])
    upload(app, "A table", {"other.csv": "subject,time,event\np0,4,1\np1,5,0\n"})
    assert "subject table differs" in said(app.warning)
