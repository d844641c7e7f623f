"""Files as devices, people and spreadsheets write them."""

import gzip
import io
import json
import struct
import zipfile
from itertools import zip_longest

import fitdecode.utils
import numpy as np
import openpyxl

from hrv_core._files import Reading, read_path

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
    "a heading too many": rows("{clock}, {ms}, {tms}", "date, timestamp, rr, since start\n"),
    "samples beside their rate": "R peak,sampling rate\n0,2000\n" + "".join(f"{2 * t:.0f},2000\n" for t in ENDS),
    "ms beside a rate": "beat time,fs\n0,250\n" + rows("{tms},250"),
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


def read_whole(path, **reading):
    """With the labels, gaps and clock time that the library does not hand out."""
    recordings, _ = read_path(path, Reading(**reading))
    return recordings[0]
