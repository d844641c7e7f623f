"""`load_cohort` and `load_physionet`."""

import numpy as np
import pandas as pd
import pytest
from support.beat_files import workbook, zipped
from support.mirror import write_database
from support.released_data import intervals

import hrv_core as hrv

pytestmark = pytest.mark.filterwarnings("error::hrv_core._base.ReadingWarning")


def text(person):
    return "\n".join(map(str, intervals(person)))


@pytest.fixture
def load(tmp_path):
    """Three recordings in an archive, with this table."""
    (tmp_path / "a.zip").write_bytes(zipped({f"{name}.txt": text(k) for k, name in enumerate("abc")}))

    def load(table, **columns):
        if not isinstance(table, pd.DataFrame):
            (tmp_path / "t.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
            table = tmp_path / "t.csv"
        return hrv.load_cohort(str(tmp_path / "a.zip"), table, **columns)

    return load


def test_a_cohort_says_what_it_holds(cohort, study):
    subjects = pd.read_csv(study / "subjects.csv")
    assert (len(cohort), cohort.problems) == (16, [])
    table = cohort.table()
    assert table["recording"].tolist() == [f"{name}.txt" for name in subjects["id"]]
    assert table["group"].tolist() == subjects["arm"].tolist()
    assert table["time"].tolist() == subjects["days"].tolist()
    assert table["event"].tolist() == (subjects["status"] == "dead").tolist()
    for words in ("16 recordings", "Intervals: 700", "Control (8) and Patient (8)", "12 events in 16", "Age and Sex"):
        assert words in repr(cohort)


def test_what_could_not_be_loaded_or_matched_is_told_and_costs_only_itself(tmp_path):
    files = {"ill/a.txt": text(0), "well/b.txt": text(1), "well/c.pdf": "%PDF", "well/d.txt": "120\n125\n" * 40}
    (tmp_path / "a.zip").write_bytes(zipped(files))
    (tmp_path / "t.csv").write_text("id,Age\na,50\nd,61\nzebra,70\n")
    with pytest.warns(UserWarning, match="4 problems") as caught:
        cohort = hrv.load_cohort(tmp_path / "a.zip", tmp_path / "t.csv")
    assert [warning.filename for warning in caught] == [__file__]
    assert cohort.table()["group"].tolist() == ["ill", "well", "well"]
    expected = ("c.pdf is a PDF", "Not in the table, well/b.txt", "No recording, zebra", "d.txt: These intervals mean")
    for words, problem in zip(expected, cohort.problems, strict=True):
        assert words in problem
        assert problem in repr(cohort)


def test_one_file_and_the_readers_arguments(tmp_path):
    (path := tmp_path / "counts.txt").write_text("288\n290\n" * 30)
    with pytest.raises(hrv.InputError, match="sampling rate"):
        hrv.load_cohort(path)
    rows = hrv.analyse(hrv.load_cohort(path, rate_hz=360), "data", measure="mean_nn", N="all").table()
    assert rows["meanNN"].tolist() == pytest.approx([289 / 0.36])


ROWS = [["file", "Days", "Code"], ["a", 1.234, 2], ["b", 20.125, 1], ["c", 3.875, 3]]


@pytest.mark.parametrize(
    ("table", "answer"),
    [
        (pd.DataFrame(ROWS[1:], columns=ROWS[0]), {}),
        (pd.DataFrame(ROWS[1:], columns=ROWS[0]).set_index("file"), {}),
        (pd.DataFrame(ROWS[1:], columns=ROWS[0]).set_index(["file", "Code"]), {}),
        (pd.DataFrame(ROWS[1:], columns=ROWS[0]).assign(Days=pd.to_timedelta([1.234, 20.125, 3.875], "D")), {}),
        (workbook(Subjects=ROWS), dict(thousands=False)),
    ],
    ids=["frame", "indexed", "twice indexed", "time spans", "workbook"],
)
@pytest.mark.parametrize("values", [[2, 3], np.array([2.0, 3.0]), ("2", " 3")], ids=str)
def test_any_kind_of_table_and_of_event_values(load, table, answer, values):
    found = load(table, time="Days", event="Code", event_values=values, **answer).table()
    assert found["time"].tolist() == pytest.approx([1.234, 20.125, 3.875])
    assert found["event"].tolist() == [1, 0, 1]


def test_two_dates_win_over_a_guessed_time_and_are_asked_about(load):
    table = "id,days,in,out,state\n" + "".join(f"{name},9,01/02/2020,03/04/2020,Dead\n" for name in "abc")
    columns = dict(start="in", end="out", event="state", event_values="dead")
    with pytest.raises(hrv.InputError, match="day_first=True or False"):
        load(table, **columns)
    assert load(table, **columns, day_first=True).table()["time"].tolist() == [62] * 3
    assert load(table, **columns, day_first=False).table()["event"].tolist() == [1] * 3


def test_the_templates_own_coding_needs_no_arguments_and_a_guess_can_be_declined(load):
    table = "subject,group,follow_up_days,event\na,x,5,1\nb,y,6,0\nc,y,7,1\n"
    assert load(table).table()["event"].tolist() == [1, 0, 1]
    assert load(table, group="").table()["group"].tolist() == [""] * 3


def test_an_empty_event_and_a_value_that_nobody_has_are_told(load):
    table, columns = "id,days,end\na,5,died\nb,6,\nc,7,alive\n", dict(time="days", event="end")
    with pytest.warns(UserWarning, match=r"(?s)“end” is empty.*No subject has “deid”"):
        cohort = load(table, **columns, event_values=["died", "deid"])
    np.testing.assert_array_equal(cohort.table()["event"], [1, np.nan, 0])
    assert load(table, **columns, event_values="died", blank_is_censored=True).table()["event"].tolist() == [1, 0, 0]


def test_persons_are_known(load):
    cohort = load("file,athlete,when\na,A1,pre\nb,A1,post\nc,A2,pre\n", group="when", person="athlete")
    assert cohort.table()["person"].tolist() == ["A1", "A1", "A2"]


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        (dict(group="Arm"), "no column 'Arm' to take as group. Did you mean 'arm'"),
        (dict(subject=""), "to take as subject"),
        (dict(person="zzz"), "The choices are id, arm, span and status"),
        (dict(time="span"), "event_values.*holds 0 and 1"),
        (dict(time="span", event_values=["dead"]), "None of event_values.*holds 0 and 1"),
        (dict(event="status", event_values=[1]), "need the follow-up"),
        (dict(time="span", event=""), "who had the event"),
        (dict(start="span"), "both start and end"),
        (dict(time="span", start="span", end="span"), "either as time"),
    ],
)
def test_a_wrong_or_missing_column_is_named(load, columns, words):
    with pytest.raises(hrv.InputError, match=words):
        load("id,arm,span,status\na,x,5,1\nb,y,6,0\nc,y,7,1\n", **columns)


def test_what_is_no_path_or_has_no_table(study):
    for arguments, columns, words in [
        ([study / "absent.zip"], {}, "absent.zip cannot be opened"),
        ([study / "holters", study / "absent.csv"], {}, "absent.csv cannot be opened"),
        ([[800, 810]], {}, "not list"),
        ([study / "holters", {"id": []}], {}, "path or a DataFrame"),
        ([study / "holters"], dict(group="arm"), "no subject table"),
    ]:
        with pytest.raises(hrv.InputError, match=words):
            hrv.load_cohort(*arguments, **columns)


def test_physionet_databases_become_groups_and_stay_in_the_cache(serve, tmp_path):
    write_database(tmp_path, "one", records=3)
    (write_database(tmp_path, "two", records=3) / "r1.atr").unlink()
    mirror = serve(tmp_path)
    with pytest.warns(UserWarning, match="two/r1"):
        cohort = hrv.load_physionet("one", "two/1.0.0")
    assert cohort.table()["group"].tolist() == ["one"] * 3 + ["two"] * 2

    mirror.requests.clear()
    subjects = pd.DataFrame(dict(record=["one/r2", "two/r2"], arm=["x", "y"]))
    again = hrv.load_physionet(["one", "two"], records="r2", subjects=subjects, group="arm")
    assert (again.table()["group"].tolist(), mirror.requests) == (["x", "y"], [])


@pytest.mark.parametrize(
    ("names", "more", "words"),
    [
        ([], {}, "nsr2db"),
        (["mayer"], {}, "Nothing could be loaded.*Cannot reach"),
        (["mayer", "mitdb"], {}, "goes alone"),
        (["../x"], {}, "not a database name"),
        (["mitdb"], dict(grup="a"), "Did you mean 'group'"),
    ],
)
def test_physionet_says_why_it_gives_nothing(names, more, words):
    with pytest.raises(hrv.InputError, match=words):
        hrv.load_physionet(*names, **more)


def test_a_recording_that_keeps_its_folders_group_for_want_of_one_in_the_table_is_named(tmp_path):
    (tmp_path / "a.zip").write_bytes(zipped({"ill/a.txt": text(0), "well/b.txt": text(1)}))
    with pytest.warns(UserWarning, match="b: “arm” gives no group, so it stays in well"):
        hrv.load_cohort(tmp_path / "a.zip", pd.DataFrame(dict(id=["a", "b"], arm=["drug", ""])))
