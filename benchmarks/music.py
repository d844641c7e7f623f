"""All of MUSIC from a mock on loopback: its real table, and invented Holters. It says nothing about the patients.

The mock runs in a process of its own. HRV_TEST_DATA names the folder with the table.
"""

import multiprocessing
import os
import resource
import sys
import tempfile
import time
from collections.abc import Iterator
from multiprocessing.connection import Connection
from pathlib import Path

import numpy as np

import hrv_core as hrv
from benchmarks.common import duration, print_table, real_cohort

sys.path.append(str(Path(__file__).parents[1] / "tests"))

_STRETCH = 1500  # intervals, as in a slice


def _serve(pipe: Connection, planted: bool) -> None:
    from support.music import Music
    from support.ranges import RangeServer

    server = RangeServer(Music(Path(os.environ["HRV_TEST_DATA"]), planted).find)
    pipe.send(server.url)
    pipe.recv()
    pipe.send((len(server.asked), sum(stop - start for _, (start, stop) in server.asked)))


def _row(planted: bool, cache: Path) -> list[str]:
    ours, theirs = multiprocessing.Pipe()
    mock = multiprocessing.get_context("spawn").Process(target=_serve, args=(theirs, planted), daemon=True)
    mock.start()
    os.environ.update(HRV_PHYSIONET_URL=ours.recv(), HRV_CACHE_DIR=str(cache))
    started, used = time.perf_counter(), time.process_time()
    hrv.load_physionet("music")
    wall_s, processor_s = time.perf_counter() - started, time.process_time() - used
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000  # on Linux
    ours.send("stop")
    requests, asked = ours.recv()
    used = time.process_time()
    cohort = hrv.load_physionet("music")
    again_s = time.process_time() - used
    kept = sum(file.stat().st_size for file in cache.rglob("*") if file.is_file())
    return [
        f"{'Planted' if planted else 'Control'}: {len(cohort)} recordings, {len(cohort.problems)} problems",
        f"{duration(wall_s)} ({duration(processor_s)} of processor)",
        f"{asked / 1e6:,.0f} MB in {requests} requests",
        f"{peak_mb:.0f} MB",
        f"{kept / 1e6:.1f} MB, opened in {duration(again_s)}",
        hrv.analyse(cohort, "survival", beats="nn", measure="sampen", N=1200).sentence,
    ]


def _far_off() -> Iterator[list[str]]:
    """How far a stretch's mean interval lies from its day's, in real heart failure."""
    ratios = []
    for member in real_cohort("chf2db").members:
        rr_ms = member.recording.load().rr_ms
        rr_ms = rr_ms[rr_ms <= 2500]
        ratios.append(rr_ms[: rr_ms.size // _STRETCH * _STRETCH].reshape(-1, _STRETCH).mean(axis=1) / rr_ms.mean())
    factors = np.exp(np.abs(np.log(np.concatenate(ratios))))
    for limit in (1.2, 1.3, 1.4):
        yield [f"{limit}", f"{np.mean(factors > limit):.1%} of {factors.size:,}"]


if __name__ == "__main__":
    print_table(["factor", "chf2db's stretches beyond it"], _far_off())
    with tempfile.TemporaryDirectory() as folder:
        rows = (_row(planted, Path(folder, str(planted))) for planted in (True, False))
        print_table(["mock", "time", "asked for", "peak memory", "cache", "Survival"], rows)
