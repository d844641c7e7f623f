"""Files to damage, and what must hold whatever the bytes: a result or an InputError, and no warning."""

import gzip
import io
import json
import random
import struct
import warnings
import zipfile
from dataclasses import dataclass
from functools import cache

import numpy as np
import soundfile

from hrv_core._base import InputError
from hrv_core._data import Recording
from hrv_core._datasets import uploaded_dataset
from hrv_core._export import read_saved
from hrv_core._files import Reading, arrange, lead_of, read_file, remarks, unpack
from hrv_core._subjects import guess_columns, join, read_subject_table
from support import ecg_texts
from support import other_files as other
from support import signal_files as made
from support.beat_files import ENDS, OTHER, RR, SAME, WHOLE, rows, side_by_side, workbook, zipped
from support.mutations import mutate
from support.paths import ROOT

_READINGS = [
    *[Reading()] * 14,
    *(Reading(column=column) for column in ("1", "2", "rr")),
    *(Reading(unit=unit) for unit in ("ms", "s", "ns", "samples")),
    *(Reading(holds=holds) for holds in ("times", "intervals")),
    Reading(rate_hz=360),
]
_SUBJECTS = [
    "subject,group,age,follow_up_days,event\nP01,Contrôle,61.5,1250,1\np02,Ill,NA,300.5,0\n7,ill ,70,45,1\n",
    "Study 4\n\nfile;person;start;end;status\nP01;A;03/04/2020;13/05/2021;dead\np02;A;1 Jan 20;2021-02-03;alive\n",
    "id\tarm\ttime\tevent\nP01\t1\t1,250\tyes\np02\t2\t12 days\tno\n007\t2\t1:30:00\t\n",
]


def _annotations():
    words = [(1 if k % 17 else 5) << 10 | int(ms / 4) for k, ms in enumerate(WHOLE)]
    return struct.pack(f"<{len(words) + 7}H", 59 << 10, 0, 5000, 28 << 10, 63 << 10 | 2, 0x4E28, *words, 0)


def _tables():
    cut, _ = other.segments(WHOLE, 30_000)
    return [
        *(content for content in SAME.values() if isinstance(content, str) and content[0] not in "{<["),
        "Segment 1;Segment 2;Segment 3;Segment 4\n" + side_by_side(*cut),
        side_by_side([value for segment in cut for value in segment]),
        "sensor;rr;label\n" + side_by_side("AB" * 60, WHOLE, "NNNNVU" * 20),
        "time;event;value\n" + side_by_side(ENDS, ["RR", "HR", "battery"] * 40, WHOLE),
        "P01;P02\n" + side_by_side(RR, OTHER),
        rows("{ms}", "Raw RR\n") + rows("{ms}", "\nCorrected RR\n"),
    ]


def _documents():
    records = [dict(sensor="AB"[k % 2], type=["rr", "hr", "rr"][k % 3], value=v) for k, v in enumerate(WHOLE)]
    return [
        *(content for content in SAME.values() if isinstance(content, str) and content[0] in "{<["),
        json.dumps(records),
        json.dumps(dict(raw=dict(rr=WHOLE), corrected=dict(rr=WHOLE), rr_s=(RR / 1000).tolist())),
        "<log>" + rows("<e><type>RR</type><device>{hr}</device><value>{ms}</value></e>") + "</log>",
        other.health_export(other.beat_list(RR[:20].round(-1), without=[5]), other.beat_list(OTHER[:9].round(-1))),
        other.health_export(
            other.beat_list(RR[:9].round(-1), "2024-03-01 23:59:55", "{h}:{M:02}:{S:02},{c:02} {half}M")
        ),
    ]


def _arrays():
    fields = np.rec.fromarrays([ENDS.astype("M8[ms]"), RR, ["N"] * 120], names="time,rr,label")
    cells = np.array([RR, OTHER, "text"], object)
    nested = dict(study=dict(rr=cells, fs=250, peaks=(ENDS / 4).astype(np.int32)))
    return [
        *map(other.npy, [RR, np.float32(RR / 1000), np.float16(ENDS / 1000), np.c_[ENDS, RR], fields, cells]),
        other.npz(rr=RR, t=ENDS, rr_clean=RR, fs=250),
        *(other.mat(nested, do_compression=packed) for packed in (False, False, True)),
        other.mat(dict(Res=dict(HRV=dict(Data=dict(RR=RR[:9] / 1000, RRs=cells))))),
        other.mat(dict(qrs=ENDS[:9], fs=1000, note="a"), format="4"),
    ]


def _workbooks():
    table = [["time", "RR"], *zip(ENDS[:12].tolist(), WHOLE, strict=False), [True, other.ERROR]]
    sheets = workbook(Raw=zip(WHOLE), Corrected=zip(WHOLE), Spectrum=zip(1e4 / ENDS))
    # Zipped again without the time of writing, so that a seed gives the same cases every day.
    return [_dateless(content) for content in (sheets, other.xlsb(table), other.ods(table))] + [other.xls(table)]


def _dateless(content):
    files = {name: inner for name, inner in other.entries(content).items() if name != "docProps/core.xml"}
    return zipped({zipfile.ZipInfo(name): inner for name, inner in files.items()})


def _archives():
    folders = _dateless(zipped({"a/1.txt": rows("{ms}"), "b/é.csv": rows("{t},{s}"), "b/.hidden": "1"}))
    export = _dateless(zipped({"apple_health_export/export.xml": _documents()[-1]}))
    return [folders, export, SAME["FIT"], gzip.compress(rows("{ms}").encode(), mtime=0)]


def _wfdb():
    header = "a 2 250 650000 8:04:00 01/02/2003\na.dat 212 200 11 1024 995 0 0 MLII\n# Age: 61 Sex: M NYHA class: III\n"
    return [_dateless(zipped({"a.atr": _annotations(), "a.hea": header + "#" * padding})) for padding in (0, 300)]


def _signals():
    ecg = made.ECG[:1000]
    seconds, marks = np.arange(5), [(time_s, "N") for time_s in made.BEATS[:6]]
    channels = {"ECG": ecg.reshape(5, -1), "HRV": np.diag(made.RR[:5])}
    segments = {"a.hea": "a/3 2 200\ns 1000\n~ 500\ns 1000\n"} | made.wfdb_files("s", ecg)
    packed = {"a.hea": "a 2 100 500\na.dat 212x2:1+3 200(0)/mV 12 0 0 0 0 V1\nb.dat 8\n", "b.dat": bytes(500)}
    packed["a.dat"] = (
        bytes(3) + np.c_[ecg[::2], ecg[::2] >> 8 & 15 | ecg[1::2] >> 4 & 240, ecg[1::2]].astype("u1").tobytes()
    )
    soundfile.write(flac := io.BytesIO(), ecg, 96_000, format="FLAC")
    compressed = {"a.hea": "a 1 200\na.dat 516\n", "a.dat": flac.getvalue()}
    return [
        made.edf(channels),
        made.edf(channels, kind="BDF+D", texts=made.stamps(seconds + 9 * (seconds > 3)), bdf=True),
        made.edf(channels, kind="EDF+C", texts=made.stamps(seconds, marks)),
        made.edf({"HRV": channels["HRV"]}, units={"HRV": "ms"}),
        gzip.compress(made.edf(channels), mtime=0),
        made.ishne([ecg]),
        made.ishne_annotations("NNVNXNN!NSN", range(150, 161)),
        *(_dateless(zipped(files)) for files in (made.wfdb_files(ecg=ecg), segments, packed, compressed)),
    ]


def _ecg_texts():
    """Five or six seconds of each, which is enough to find beats."""
    small = (content for content, _ in ecg_texts.TEXTS.values() if isinstance(content, str))
    return [content[: len(content) // 3] for content in small]


def _read_beats(content, reading):
    for outcome in (read_file(file, reading) for file in arrange(unpack("beats.txt", content))):
        assert bool(outcome.error) != bool(outcome.recordings)
        for recording in outcome.recordings:
            assert recording.rr_ms.size > 0
            assert (recording.rr_ms > 0).all()
            assert np.isfinite([recording.duration_s, recording.heart_rate, recording.resolution_ms]).all()
            assert recording.clock_s is None or np.isfinite(recording.clock_s)
            for each in (recording.normal, recording.skipped_ms, recording.after_dropout):
                assert each is None or each.shape == recording.rr_ms.shape
            if lead := lead_of(outcome.file, reading, recording):
                assert lead.between(0, 100).shape == (100,)
        texts = [outcome.error, *(text for each in outcome.recordings for text in (each.name, *remarks(each)))]
        "".join(texts).encode()  # a page cannot show half a character


@cache
def _cohort():
    return uploaded_dataset(Recording(name, RR) for name in ("a/P01.txt", "p02.csv", "007.txt")).cohort


def _read_subjects(content, _):
    table = read_subject_table("subjects.csv", content)
    join(_cohort(), table, guess_columns(table))


def _read_saved(content, _):
    read_saved("analysis.json", content)


def _saved():
    return [path.read_bytes() for path in sorted((ROOT / "tests/saved").glob("*.json"))]


TARGETS = {
    "tables": (_tables, _read_beats),
    "documents": (_documents, _read_beats),
    "arrays": (_arrays, _read_beats),
    "workbooks": (_workbooks, _read_beats),
    "archives": (_archives, _read_beats),
    "wfdb": (_wfdb, _read_beats),
    "signals": (_signals, _read_beats),
    "ecg_text": (_ecg_texts, _read_beats),
    "ecg_arrays": (lambda: [content for content, _ in ecg_texts.ARRAYS.values()], _read_beats),
    "subjects": (lambda: _SUBJECTS, _read_subjects),
    "saved": (_saved, _read_saved),
}


@cache
def originals(target):
    return [each if isinstance(each, bytes) else each.encode() for each in TARGETS[target][0]()]


@dataclass(frozen=True)
class Case:
    target: str
    content: bytes
    reading: Reading

    def run(self):
        """Raises on any fault."""
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.filterwarnings("ignore", category=DeprecationWarning, module="wfdb")
            try:
                TARGETS[self.target][1](self.content, self.reading)
            except InputError as error:
                assert str(error).encode()  # noqa: PT017


def case(target, seed):
    rng = random.Random(f"{target} {seed}")
    content = rng.choice(originals(target))
    for _ in range(rng.choice([1, 1, 2, 3, 6])):
        content = mutate(content, rng)[:300_000]
    return Case(target, content, rng.choice(_READINGS))
