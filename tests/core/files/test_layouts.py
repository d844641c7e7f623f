"""The same intervals in many layouts."""

import json

import numpy as np
import pytest
from support.beat_files import ENDS, OTHER, RR, SAME, WHOLE, read_whole, rows, side_by_side, workbook

import hrv_core as hrv
from hrv_core._base import ReadingWarning

pytestmark = pytest.mark.filterwarnings("error::hrv_core._base.ReadingWarning")


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_intervals(form, write):
    np.testing.assert_allclose(hrv.read_recording(write(SAME[form])).rr_ms, RR, atol=1e-6)


def test_values_written_several_to_a_line(write):
    with pytest.warns(ReadingWarning, match="line by line"):
        recording = hrv.read_recording(write("\n".join(" ".join(map(str, WHOLE[k : k + 7])) for k in range(0, 120, 7))))
    assert recording.rr_ms.tolist() == WHOLE


@pytest.mark.parametrize(
    "content",
    [
        "P01,P02\n" + "".join(f"{a},{OTHER[k] if k < 90 else ''}\n" for k, a in enumerate(RR)),
        "id;rr\n" + "".join(f"{name};{v}\n" for name, values in (("P01", RR), ("P02", OTHER)) for v in values),
        "\n".join(",".join(map(str, [name, *values])) for name, values in (("P01", RR), ("P02", OTHER))),
        workbook(P01=zip(RR), P02=zip(OTHER)),
        "P01;P02\nRR;RR\n" + side_by_side(RR, OTHER),
        "P01;P02\n" + side_by_side(RR, OTHER, fill="0"),
        "File;RR\n;ms\n" + side_by_side(["P01", *[""] * 119, "P02"], [*RR, *OTHER]),
        json.dumps([{"id": "P01", "rr": WHOLE}, {"id": "P02", "rr": OTHER.tolist()}]),
    ],
    ids=["columns", "long", "rows", "sheets", "names over headings", "filled with zeros", "named once", "JSON"],
)
def test_several_subjects_in_one_file(content, write):
    first, second = hrv.read_recordings(path := write(content))
    assert (first.name, second.name) == ("beats.txt [P01]", "beats.txt [P02]")
    assert (first.rr_ms.tolist(), second.rr_ms.tolist()) == (RR.tolist(), OTHER.tolist())
    with pytest.warns(ReadingWarning, match="several recordings"):
        assert hrv.read_recording(path).rr_ms.tolist() == WHOLE


@pytest.mark.parametrize("headings", ["1;2", "101;102", "Subject 1;Subject 2"])
@pytest.mark.parametrize("separator", ";,\t")
def test_numbered_subjects_in_columns_of_unequal_length(write, headings, separator):
    short = OTHER[:30].astype(int).tolist()
    content = f"{headings}\n{side_by_side(WHOLE, short)}".replace(";\n", "\n").replace(";", separator)
    assert [each.rr_ms.tolist() for each in hrv.read_recordings(write(content))] == [WHOLE, short]


def test_holes_in_a_subjects_column_do_not_join_it_to_its_neighbour(write):
    holed = ["" if k % 10 == 5 else value for k, value in enumerate(OTHER)]
    with pytest.warns(ReadingWarning, match="9 unreadable rows"):
        found = hrv.read_recordings(write("A;B\n" + side_by_side(RR, holed)))
    assert [each.rr_ms.tolist() for each in found] == [WHOLE, list(filter(None, holed))]


@pytest.mark.parametrize(
    "values", [[812, 799, 805, 820, 801], [1005, 1005, 1008, 986, 992], [500 + k * k for k in range(15)]]
)
def test_a_few_beats_under_a_long_title(write, values):
    content = "Study\nSite\nWard\nDevice\nLead\nPosture\nNotes\nRR\n" + "\n".join(f"{v:,}" for v in values)
    assert hrv.read_recording(write(content)).rr_ms.tolist() == values


def test_beat_labels_in_words(write):
    labels = ["Ectopic" if k == 50 else "Normal" for k in range(120)]
    recording = read_whole(write("Class;RR\n" + side_by_side(labels, WHOLE)))
    assert np.flatnonzero(~recording.normal).tolist() == [50, 51]


def test_a_gap_keeps_the_true_times(write):
    lines = rows("{t},{s}", "1600000000.0, IBI\n").splitlines()
    recording = read_whole(write("\n".join(lines[:41] + lines[51:])))
    np.testing.assert_allclose(recording.ends_s(), np.delete(ENDS, range(40, 50)) / 1000)
