"""Beats from an ECG, beside SleepECG, wfdb's XQRS and NeuroKit2: F1 on MIT-BIH's reviewed beats, and a day's speed."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

import neurokit2
import numpy as np
import wfdb
import wfdb.processing
from scipy.signal import resample_poly
from sleepecg.heartbeats import detect_heartbeats

import hrv_core as hrv
from benchmarks.common import duration, print_table, seconds
from hrv_core._base import Floats
from hrv_core._physionet import CATALOGUE
from hrv_core._physionet.errors import MissingError
from hrv_core._physionet.origin import Origin

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.scoring import reviewed_record, score, total

_HARD = ("100", "101", "103", "105", "108", "113", "119", "203", "207", "212", "222", "228")
_RATE_HZ = 360
_READ_A_DAY = """
import sys, time, warnings
started = time.perf_counter()
import hrv_core
warnings.simplefilter("ignore")
hrv_core.read_recording(sys.argv[1])
peak = [line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")]
print(f"{time.perf_counter() - started:.1f} s, peak {int(peak[0]) * 1024 / 1e6:.0f} MB")
"""

_DETECTORS: dict[str, Callable[[Floats], Any]] = {
    "`detect_beats`": lambda ecg: hrv.detect_beats(ecg, _RATE_HZ),
    "SleepECG": lambda ecg: detect_heartbeats(ecg, _RATE_HZ) / _RATE_HZ,
    "XQRS": lambda ecg: wfdb.processing.xqrs_detect(ecg, _RATE_HZ, verbose=False) / _RATE_HZ,
    "NeuroKit2": lambda ecg: (
        neurokit2.ecg_peaks(neurokit2.ecg_clean(ecg, _RATE_HZ), _RATE_HZ)[1]["ECG_R_Peaks"] / _RATE_HZ
    ),
}


class Record(NamedTuple):
    name: str
    leads: Floats
    beats_s: Floats


def _records(names: list[str], folder: Path) -> Iterator[Record]:
    with closing(Origin()) as origin:
        for name in names:
            try:
                for file in (f"{name}.hea", f"{name}.atr", f"{name}.dat"):
                    (folder / file).write_bytes(origin.get(CATALOGUE["mitdb"], file))
            except MissingError as error:
                raise SystemExit(str(error)) from None
            leads, _, beats_s = reviewed_record(folder / name)
            yield Record(name, leads, beats_s)


def _with_transient(ecg: Floats) -> Floats:
    """A spike of 1 V in the first second, as when a strap makes contact."""
    return ecg + 1000 * np.exp(-(((np.arange(ecg.size) / _RATE_HZ - 0.6) / 0.02) ** 2))


def _accuracy(records: list[Record]) -> Iterator[list[str]]:
    ours_s = 0.0
    for label, detect in _DETECTORS.items():
        leads = [np.ascontiguousarray(record.leads[:, 0]) for record in records]
        detect(leads[0])
        started = time.perf_counter()
        found = [detect(lead) for lead in leads]
        taken_s = time.perf_counter() - started
        ours_s = ours_s or taken_s
        scores = {each.name: score(times_s, each.beats_s) for each, times_s in zip(records, found, strict=True)}
        whole, without = total(scores.values()), total(each for name, each in scores.items() if name != "207")
        disturbed = score(detect(_with_transient(leads[0])), records[0].beats_s)
        shares = [f"{each.f1:.2%}" for each in (whole, without, disturbed)]
        speed = f"{duration(taken_s)}, {taken_s / ours_s:.2g}×"
        yield [label, shares[0], f"{whole.false:,}", f"{whole.missed:,}", *shares[1:], speed]


def _sampen_moves(records: list[Record]) -> str:
    differences = []
    for record in records:
        ecg = record.leads[:, 0]
        both = hrv.detect_beats(ecg, _RATE_HZ), hrv.detect_beats(resample_poly(ecg, 128, _RATE_HZ), 128)
        differences.append(np.ptp([hrv.entropy(1000 * np.diff(times_s), "sampen") for times_s in both]))
    return f"median {np.median(differences):.3f}, at most {max(differences):.3f}"


def _day(records: list[Record], folder: Path) -> Iterator[list[str]]:
    """The records end to end, again and again."""
    day = np.resize(np.concatenate([record.leads for record in records]), (86_400 * _RATE_HZ, 2))
    lead = np.ascontiguousarray(day[:, 0])
    for label in ("`detect_beats`", "SleepECG"):
        yield [f"A day in memory, {label}", duration(seconds(lambda: _DETECTORS[label](lead), 3))]  # noqa: B023
    (200 * day).round().astype("<i2").tofile(folder / "day.dat")
    lines = [f"day 2 {_RATE_HZ} {len(day)}", *(f"day.dat 16 200 12 0 0 0 0 {name}" for name in ("MLII", "V1"))]
    (folder / "day.hea").write_text("\n".join(lines) + "\n")
    if sys.platform == "linux":
        command = [sys.executable, "-c", _READ_A_DAY, os.fspath(folder / "day.dat")]
        said = subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
        yield ["A day's file of two leads, by `read_recording` in a new process", said]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("records", nargs="*", default=list(_HARD), help="of mitdb (default: twelve, some of them hard)")
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        records = list(_records(parser.parse_args().records, Path(folder)))
        header = ["detector", "F1", "false", "missed", "F1 without 207", "after a transient", "time"]
        print_table(header, _accuracy(records))
        print_table(
            ["what", "measured"],
            [["SampEn at 128 Hz against 360", _sampen_moves(records)], *_day(records, Path(folder))],
        )


if __name__ == "__main__":
    main()
