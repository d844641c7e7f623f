"""When the reader warns, asks or refuses, and how it is overruled."""

import json

import numpy as np
import pytest
from support.beat_files import ENDS, RR, SAME, WHOLE, fit, rows, side_by_side

import hrv_core as hrv
from hrv_core._base import ReadingWarning

pytestmark = pytest.mark.filterwarnings("error::hrv_core._base.ReadingWarning")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (rows("{ms}", "120\n"), "first number, 120,"),
        (rows("{ms}", "20240312\n"), "first number, 20240312,"),
        (rows("{ms}", "", "108000\n"), "last number, 108000,"),
        (rows("{ms}", "Holter ECG\n"), "taken for a title"),
        (json.dumps({"values": WHOLE}), "No name says"),
        (repr(RR), "line by line"),
    ],
    ids=lambda value: value if len(value) < 25 else "",
)
def test_a_guess_that_gives_the_intervals_is_told(write, content, words):
    with pytest.warns(ReadingWarning, match=words):
        assert hrv.read_recording(write(content)).rr_ms.tolist() == WHOLE


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (side_by_side((1.5 + 0.4 * np.sin(np.arange(3000) / 30)).round(4)), "sampled signal"),
        ("time;rr\n" + side_by_side(np.arange(120) / 4, RR), "even steps"),
        (side_by_side(ENDS // 2), "sample numbers"),
    ],
    ids=["signal", "resampled", "peaks"],
)
def test_what_only_resembles_intervals_is_doubted(write, content, words):
    with pytest.warns(ReadingWarning, match=words):
        hrv.read_recording(write(content))


@pytest.mark.parametrize("row", [0, 2, 60, 119])
@pytest.mark.parametrize("bad", ["NaN", "#DIV/0!", "ca. 812", "8\x0012"])
def test_unreadable_rows_are_counted(write, row, bad):
    lines = rows("{t},{ms}", "time,rr\n").splitlines()
    lines[row + 1] = f"{ENDS[row] / 1000},{bad}"
    with pytest.warns(ReadingWarning, match=f"1 unreadable row inside the data left out: {row + 2}"):
        assert hrv.read_recording(write("\n".join(lines))).rr_ms.tolist() == np.delete(RR, row).tolist()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        ("RR\n", "no list of numbers"),
        ("812\n", "no list of numbers"),
        (b"%PDF-1.7\n812\n800\n", "PDF"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0", "picture"),
        ("<html><body>812 800</body></html>", "web page"),
        (rows("{t},{hr}", "Time,Heart rate\n"), "heart rates"),
        (rows("{hr}", "HR (bpm)\n"), "heart rates"),
        (rows("{hr}"), "heart rates"),
        ("Fréquence cardiaque\n" + side_by_side(RR // 10), "holds heart rates"),
        ("HF [1/min]\n" + side_by_side(RR // 10), "holds heart rates"),
        ("time;ecg [uV]\n" + "".join(f"10:00:{k / 130:06.3f};{k * 37 % 400 - 99}\n" for k in range(500)), "heartbeat"),
        (rows("{tms},N", "sample,symbol\n"), "sampling rate"),
        (rows("{i}"), "no column of intervals"),
        ("MeanRR,SDNN,RMSSD,LF,HF\n812,54,33,900,700\n", "summary"),
        ("Mean RR;812\nSDNN;540\nRMSSD;330\nLF;900\nHF;700\nVLF;650\nTotal power;2000\n", "summary"),
        ("\n".join(map(str, np.sin(np.arange(500) / 9).round(3))), "raw signal"),
        ("time,value\n" + "".join(f"{k / 25},{900 + k * 37 % 200}\n" for k in range(500)), "even steps"),
        ("\n".join(map(str, (RR * 0.3).astype(int))), "sampling rate"),
        (rows("{tms}", "Peak index\n"), "sampling rate"),
        ("0\n" + rows("{t}").replace(f"{ENDS[50] / 1000}\n", "3.0\n"), "backwards"),
        (SAME["XML list"][:-30], "cut short"),
        (SAME["JSON records"][:-30], "cut short"),
        (SAME["FIT"][:-30], "cut short"),
        (SAME["Excel"][:-30], "cut short"),
        (fit([]), "without beat intervals"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_what_holds_no_intervals_says_what_it_holds(write, content, words):
    with pytest.raises(hrv.InputError, match=rf"beats\.txt.*{words}"):
        hrv.read_recording(write(content))


def test_a_mouse_is_no_error_but_may_be_heart_rates(write):
    mouse = (RR / 8).round()
    with pytest.warns(ReadingWarning, match="small animal.*heart rates"):
        assert hrv.read_recording(write("\n".join(map(str, mouse)))).rr_ms.tolist() == mouse.tolist()
    assert hrv.read_recording(write("RR (ms)\n" + "\n".join(map(str, mouse)))).rr_ms.tolist() == mouse.tolist()


def test_the_user_can_overrule(write):
    path = write(rows("{noise},{ms},{tms}", "rr,other,when\n"))
    assert hrv.read_recording(path, column="OTHER").rr_ms.tolist() == WHOLE
    assert hrv.read_recording(path, column="2", unit="samples", rate_hz=2000).rr_ms.tolist() == (RR / 2).tolist()
    assert hrv.read_recording(path, column="when", holds="times").rr_ms.tolist() == WHOLE[1:]
    with pytest.raises(hrv.InputError, match="only rr, other and when"):
        hrv.read_recording(path, column="nothing")
