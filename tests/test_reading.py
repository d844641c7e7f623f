"""Files as devices, people and spreadsheets write them. All but the first tests use files made here."""

import csv
import gzip
import io
import json
import struct
import warnings
import zipfile
from itertools import zip_longest

import fitdecode.utils
import numpy as np
import openpyxl
import pytest
from mirror import write_record

import hrv_core as hrv
from hrv_core._errors import ReadingWarning
from hrv_core.io import _limits
from hrv_core.io._batch import read_file, unpack
from hrv_core.io._intervals import Reading

pytestmark = pytest.mark.filterwarnings("error::hrv_core._errors.ReadingWarning")

RR = (900 + 110 * np.sin(np.arange(120) / 3) + np.random.default_rng(0).normal(0, 15, 120)).round()
OTHER = (650 + np.random.default_rng(1).normal(0, 25, 90)).round()
ENDS = np.cumsum(RR)


def rows(pattern, head="", foot="", end="\n"):
    """A line for each beat. A name that ends in c has a decimal comma."""

    def line(k):
        clock = f"{(23 + (t := 3540 + ENDS[k] / 1000) // 3600) % 24:02.0f}:{t % 3600 // 60:02.0f}:{t % 60:06.3f}"
        values = dict(
            ms=int(RR[k]), s=RR[k] / 1000, t=ENDS[k] / 1000, tms=int(ENDS[k]), i=k + 1, hr=round(60_000 / RR[k])
        )
        commas = {f"{name}c": f"{values[name]:.3f}".replace(".", ",") for name in ("ms", "s", "t")}
        return pattern.format(clock=clock, noise=300 + k * 7919 % 600, **values, **commas)

    return head + end.join(map(line, range(RR.size))) + end + foot


def side_by_side(*columns, fill=""):
    return "".join(";".join(map(str, row)) + "\n" for row in zip_longest(*columns, fillvalue=fill))


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, content in sheets.items():
        sheet = book.create_sheet(title)
        for row in content:
            sheet.append(list(row))
    book.save(buffer)
    return buffer.getvalue()


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def fit(intervals):
    body = struct.pack("<BBBHB3B", 0x40, 0, 0, 78, 1, 0, 10, 0x84)
    for k in range(0, len(intervals), 2):
        body += struct.pack("<B5H", 0, *map(int, intervals[k : k + 2]), *[0xFFFF] * 3)
    content = struct.pack("<BBHI4s", 12, 16, 2000, len(body), b".FIT") + body
    return content + struct.pack("<H", fitdecode.utils.compute_crc(content))


@pytest.fixture
def write(tmp_path):
    def write(content, name="beats.txt"):
        (path := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


def test_real_exports(data):
    warnings.filterwarnings("ignore", "There are several recordings")
    with (data / "uploads" / "expected.csv").open(encoding="utf-8") as file:
        expected = list(csv.DictReader(file))
    assert len(expected) == 34
    refusals = {"polar_hrm": "heart rates", "wfdb_text": "only comments", "labchart": "summary"}
    for row in expected:
        path, options = data / "uploads" / row["file"], {}
        if "REFUSE" in path.name or path.name == "ann2rr_100s.txt":
            with pytest.raises(
                hrv.InputError, match=refusals[row["format"]] if "REFUSE" in path.name else "sampling rate"
            ):
                hrv.read_recording(path)
            if "REFUSE" in path.name:
                continue
            options = dict(rate_hz=360)
        rr_ms = hrv.read_recording(path, **options).rr_ms
        assert (rr_ms.size, rr_ms.mean()) == pytest.approx(
            (int(row["n_intervals"]), float(row["mean_ms"])), abs=1e-3
        ), path.name


def test_real_gaps_and_labels(data):
    assert np.count_nonzero(hrv.read_recording(data / "uploads/empatica_e4/flirt_IBI.csv")._skipped_ms) == 202
    assert hrv.read_recording(data / "uploads/hrv_logger/test_kyto.csv")._skipped_ms is None
    assert hrv.read_recording(data / "uploads/wfdb_text/rdann_100.txt")._normal.sum() == 2204
    assert hrv.read_recording(data / "uploads/wfdb_text/ann2rr_cast_m143a.txt")._normal.sum() == 4405


WHOLE = RR.astype(int).tolist()
SAME = {
    "ms": rows("{ms}"),
    "seconds": rows("{s}"),
    "decimal comma, seconds": rows("{sc}"),
    "decimal comma, ms": rows("{msc}", "RR, ms\n"),
    "scientific": rows("{s:.7e}"),
    "scientific, indented": rows("   {ms:.7E}"),
    "thousands comma": rows("{ms:,}"),
    "thousands comma and decimals": rows("{ms:,.1f}"),
    "thousands comma, quoted": rows('{i},"{ms:,}"', "beat,rr\n"),
    "thousands point": rows("{ms:,}").replace(",", "."),
    "thousands space": rows("{ms:,}").replace(",", " "),
    "with unit": rows("{ms} ms"),
    "microseconds": rows("{ms}000", "RR (us)\n"),
    "quoted": rows('"{ms}"'),
    "trailing comma": rows("{ms},"),
    "trailing semicolons": rows("{sc};;"),
    "old Mac": rows("{ms}", end="\r"),
    "blank rows": rows("{ms}", "\n\n", "\n \n", end="\r\n\r\n"),
    "title and footer": rows("{ms}", "Holter export 12 March 2024\nPatient 17\n\nRR\n", "\nMean: 901.3\nCount 120\n"),
    "figures above the heading": rows("{i};{ms}", "Age;54\nWeight;810\n\nBeat;RR\n", "Mean;901\n"),
    "footer figure": rows("{t},{ms}", "time,rr\n", "\nTotal,108000\nMean,900\n"),
    "comments": rows("{ms}", "# rate, 1000\n% 3\n"),
    "zeros": rows("{ms}\n0"),
    "one line, commas": ",".join(map(str, WHOLE)),
    "one line, comma and space": "RR intervals\n" + ", ".join(map(str, WHOLE)),
    "one line, spaces": " ".join(map(str, RR / 1000)),
    "one line, decimal commas": " ".join(map(str, RR / 1000)).replace(".", ","),
    "one line, semicolons": ";".join(map(str, RR / 1000)).replace(".", ","),
    "one line, named": "rr\t" + "\t".join(map(str, WHOLE)),
    "index and spaces": rows("{i} {ms}"),
    "times with three decimals": rows("{t:.3f},{ms}"),
    "thousands point and decimal comma": rows("{ms:_.1f}").replace(".", ",").replace("_", "."),
    "index, no heading": rows("{i},{ms}"),
    "heart rate, no heading": rows("{hr},{ms}"),
    "heart rate after, no heading": rows("{ms},{hr}"),
    "times, no heading": rows("{t} {s}"),
    "times, decimal commas": rows("{tc}\t{sc}"),
    "times, spaces, decimal commas": rows("{tc}  {sc}"),
    "unnamed decoy": rows("{t};{noise};{ms}"),
    "named decoys": rows("{i}|{noise}|{hr}|{ms}", "INDEX|Error estimate [ms]|HR [bpm]|PP-INTERVAL [MS]\n"),
    "camel case": rows("{clock},{hr},{s}", "timeStamp,heartRate,RRInterval\n"),
    "spaced headings": rows("{t} {hr} {ms}", "Time (s) Heart rate (bpm) RR interval (ms)\n"),
    "two heading rows": rows("{noise}\t{s}", "QT\tIBI\n(ms)\t(s)\n"),
    "two units": rows("{s},{ms}", "RR (s),RR (ms)\n"),
    "German": rows("{clock};{msc}", "sep=;\nZeit;RR-Abstand\n"),
    "date and time": rows("03/04/2024 {clock},{ms}", "When,Value\n"),
    "beat times": "0\n" + rows("{t}"),
    "beat times, decimal comma": "0,000\n" + rows("{tc}"),
    "beat times in ms": "0\n" + rows("{tms}"),
    "beat times with an index": "beat,time\n0,0\n" + rows("{i},{t}"),
    "clock times past midnight": "R-peak time\n23:59:00.000\n" + rows("{clock}"),
    "samples with a stated rate": "Sampling rate: 1000 Hz\nPeak index\n0\n" + rows("{tms}"),
    "two beats a row": "time,hr,rr1,rr2\n"
    + "".join(f"{k},66,{WHOLE[k]},{WHOLE[k + 1]}\n{k},66,{WHOLE[k + 2]},\n" for k in range(0, 120, 3)),
    "lists in a cell": "time,rr\n" + "".join(f'{k},"[{WHOLE[k]}, {WHOLE[k + 1]}]"\n{k},[]\n' for k in range(0, 120, 2)),
    "Polar": rows("{ms}", "[Params]\nInterval=238\n\n[HRZones]\n800\n900\n\n[HRData]\n"),
    "PhysioZoo": "---\nFs: 1000\nChannels:\n  - type: peak\n    unit: index\n---\n0\n" + rows("{tms}"),
    "rdann": "0:00.000 0 N 0 0 0\n"
    + "".join(f"{t // 60_000:.0f}:{t % 60_000 / 1000:06.3f} {t:.0f} N 0 0 0\n" for t in ENDS),
    "XML list": f"<a/><Log><R-R><Data>{' '.join(map(str, WHOLE))}</Data></R-R></Log>",
    "XML elements": "<beats>" + rows('<beat time="{t}" hr="{hr}" rr="{ms}"/>') + "</beats>",
    "JSON list": json.dumps(WHOLE),
    "JSON records": json.dumps(
        {"samples": [{"hr": 60, "rrMs": [a, b]} for a, b in zip(WHOLE[::2], WHOLE[1::2], strict=True)]}
    ),
    "JSON durations": json.dumps({"rr": [{"duration": f"PT{ms / 1000}S"} for ms in WHOLE]}),
    "FIT": fit(RR),
    "gzip": gzip.compress(fit(RR)),
    "Excel": workbook(Notes=[["About"]], Data=[["Study 4"], [], ["HR", "RR"], *([60_000 / v, v / 1000] for v in RR)]),
    "Excel, text cells": workbook(Data=[[f"{v / 1000}".replace(".", ",")] for v in RR]),
    "ZIP": zipped({"a/beats.txt": rows("{ms}"), "__MACOSX/a/._beats.txt": b"\0\5"}),
    **{
        encoding: rows("{i}\t{ms}", "Nº\tRR é\n").encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")
    },
    "cp1251": rows("{i};{ms}", "Номер;Интервал RR\n").encode("cp1251"),
    "raw and corrected": rows("{noise};{ms};0", "Artifact corrected RR;RR;Raw artifact\n"),
    "another wave's interval": rows("{noise},{ms}", "JT interval,RR interval\n"),
    "named with its source": rows("{noise}\t{ms}\n{noise}\t-1", "PPG_A13\tPPG_IBI\nmV\tms\n"),
    "unit joined to the name": rows("{noise};{ms}", "x;IBIms\n"),
    "signs in turn": "Time,RtoR\n" + "".join(f"{k},{WHOLE[k // 3] * (-1) ** (k // 3)}\n" for k in range(360)),
    "parts of a second": "RR_interval [s/256]\n" + "\n".join(map(str, RR * 0.256)),
    "samples beside seconds": "sample,time\n0,0\n" + "".join(f"{2 * t:.0f},{t / 1000}\n" for t in ENDS),
    "nanoseconds": "0\n" + rows("{tms}000000"),
    "clock with a colon before the ms": "Beat\n23:59:00:000\n" + rows("{clock}").replace(".", ":"),
    "name before each value": rows("RR={ms}"),
    "title with a figure": rows("{ms}", "Patient 17\n"),
    "title with a length": rows("{ms}", "Rest 5 min\n"),
    "title that names HRV": rows("{ms}", "Heart rate variability\n"),
    "footer on two lines": rows("{ms}", "", "\nMean\n901.3\nSD\n78.1\n"),
    "figures at the side": "".join(
        f"{v};;{side}\n" for v, side in zip_longest(WHOLE, ["Mean;901", "Max;1040", "Min;760"], fillvalue=";")
    ),
    "aligned headings": rows("{i:>8}{noise:>14}{ms:>14}", "Beat No.   QT Interval  R-R Interval\n"),
    "R row names": rows('"{i}" {ms} {noise}', '"rr" "qt"\n'),
    "MATLAB list": f"rr = [{' '.join(map(str, WHOLE))}];",
    "each line quoted": rows('"{t},{ms}"', '"time,rr"\n'),
    "Excel, text in one column": workbook(Data=zip(rows("{t};{ms}", "time;rr\n").split())),
    "Excel, sheet of figures": workbook(Data=zip(WHOLE), Summary=[["Mean", 900], ["Max", 1040], ["Min", 760]]),
    "JSON with a resampled copy": json.dumps({"LiveIBI": WHOLE, "SampledIBI": np.repeat(RR, 2).tolist()}),
    "JSON pairs": json.dumps({"rr": np.c_[ENDS, RR].tolist()}),
    "JSON with a counter": json.dumps({"rr": [{"n": k, "value": v} for k, v in enumerate(WHOLE)]}),
    "JSON by row number": json.dumps({"rr": dict(enumerate(WHOLE))}),
    "XML, comment and decimal commas": "<!-- <old> --><a>" + rows("<rr>{sc}</rr>") + "</a>",
}


SAME |= {
    "rdann, decimal commas": SAME["rdann"].replace(".", ","),
    "rdann, lower case": SAME["rdann"].replace("N", "V", 5).lower(),
    "PhysioZoo under a title": "Dog 4\n" + SAME["PhysioZoo"],
    "Polar in a sheet's second column": workbook(Data=[[None, line] for line in SAME["Polar"].split("\n")]),
}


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


@pytest.mark.parametrize("as_archive", [False, True])
def test_sub_folders_become_groups_and_a_bad_file_costs_only_itself(write, tmp_path, as_archive):
    record = write_record(tmp_path / "elsewhere", "c", [250, 450, 650])
    files = {"study/ill/a.txt": rows("{ms}"), "study/ill/bad.txt": "", "study/well/deep/b.csv": rows("{s}")}
    files |= {f"study/well/c.{kind}": record.with_suffix(f".{kind}").read_bytes() for kind in ("atr", "hea")}
    for name, content in files.items():
        write(content, name)
    with pytest.warns(ReadingWarning, match="bad.txt is empty"):
        found = hrv.read_recordings(write(zipped(files), "all.zip") if as_archive else tmp_path / "study")
    assert [(each.group, each.rr_ms.size) for each in found] == [("ill", 120), ("well", 2), ("well", 120)]


@pytest.mark.parametrize("row", [0, 2, 60, 119])
@pytest.mark.parametrize("bad", ["NaN", "#DIV/0!", "ca. 812", "8\x0012"])
def test_unreadable_rows_are_counted(write, row, bad):
    lines = rows("{t},{ms}", "time,rr\n").splitlines()
    lines[row + 1] = f"{ENDS[row] / 1000},{bad}"
    with pytest.warns(ReadingWarning, match=f"1 unreadable row inside the data left out: {row + 2}"):
        assert hrv.read_recording(write("\n".join(lines))).rr_ms.tolist() == np.delete(RR, row).tolist()


def test_beat_labels_in_words(write):
    labels = ["Ectopic" if k == 50 else "Normal" for k in range(120)]
    recording = hrv.read_recording(write("Class;RR\n" + side_by_side(labels, WHOLE)))
    assert np.flatnonzero(~recording._normal).tolist() == [50, 51]


def test_a_gap_keeps_the_true_times(write):
    lines = rows("{t},{s}", "1600000000.0, IBI\n").splitlines()
    recording = hrv.read_recording(write("\n".join(lines[:41] + lines[51:])))
    np.testing.assert_allclose(recording._ends_s(), np.delete(ENDS, range(40, 50)) / 1000)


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
        ("time;ecg [uV]\n" + "".join(f"10:00:{k / 130:06.3f};{k * 37 % 400 - 99}\n" for k in range(500)), "signal"),
        (rows("{tms},N", "sample,symbol\n"), "sampling rate"),
        (rows("{i}"), "no column of intervals"),
        ("MeanRR,SDNN,RMSSD,LF,HF\n812,54,33,900,700\n", "summary"),
        ("Mean RR;812\nSDNN;540\nRMSSD;330\nLF;900\nHF;700\nVLF;650\nTotal power;2000\n", "summary"),
        ("\n".join(map(str, np.sin(np.arange(500) / 9).round(3))), "raw signal"),
        ("time,value\n" + "".join(f"{k / 250},{900 + k * 37 % 200}\n" for k in range(500)), "even steps"),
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


@pytest.mark.parametrize(
    ("limit", "value", "content", "words"),
    [
        ("FILE_BYTES", 100, rows("{ms}"), "larger than"),
        ("FILE_BYTES", 300, gzip.compress(b"812\n" * 10_000), "larger than"),
        ("INTERVALS", 100, rows("{ms}"), "more than 100 intervals"),
        ("INTERVALS", 100, SAME["FIT"], "more than 100 intervals"),
        ("INTERVALS", 100, "812 799 " * 60, "more than 100 intervals"),
        ("INTERVALS", 100, "\n" * 2000 + "812\n799", "more rows"),
        ("INTERVALS", 100, json.dumps([[]] * 300), "too many values"),
        ("FILES", 2, "id;rr\n" + side_by_side("abc" * 40, RR), "more than 2 recordings"),
        ("FILES", 2, zipped({f"{k}.txt": "812\n800" for k in range(3)}), "more than 2 files"),
        ("UNPACKED_BYTES", 5000, zipped({"a.txt": "812\n" * 2000}), "unpacks to more"),
        ("UNPACKED_BYTES", 5000, SAME["Excel"], "unpacks to more"),
        ("CELLS", 5000, "a," * 100 + "\n" + rows("{i},{ms}"), "too many"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_limits(write, monkeypatch, limit, value, content, words):
    monkeypatch.setattr(_limits, limit, value)
    with pytest.raises(hrv.InputError, match=words):
        hrv.read_recording(write(content))


def mutated(content, rng):
    content = bytearray(content)
    for _ in range(rng.choice([1, 2, 5, 30])):
        at, size = rng.integers(len(content) + 1), rng.choice([1, 1, 3, 40, 10_000])
        scraps = [
            b"",
            b"",
            b"\n",
            b",",
            b";",
            b"\t",
            b'"',
            b"-",
            b".",
            b"0",
            b"e99",
            b":",
            b"[",
            b"<",
            b"9" * 30,
            rng.bytes(3),
        ]
        content[at : at + size * rng.integers(2)] = scraps[rng.integers(len(scraps))]
    return bytes(content)


@pytest.mark.parametrize("form", SAME)
def test_a_mutated_file_gives_a_recording_or_an_input_error(form):
    rng = np.random.default_rng(list(SAME).index(form))
    original = SAME[form] if isinstance(SAME[form], bytes) else SAME[form].encode()
    for _ in range(25):
        try:
            files = unpack("beats.txt", mutated(original, rng))
        except hrv.InputError:
            continue
        for outcome in (read_file(file, Reading()) for file in files):
            assert bool(outcome.error) != bool(outcome.recordings)
            for recording in outcome.recordings:
                assert recording.rr_ms.size > 1
                assert (recording.rr_ms > 0).all()
                assert np.isfinite([recording._duration_s, recording._heart_rate, recording._resolution_ms]).all()
