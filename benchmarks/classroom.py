"""A class arrives at once on a cold server, on loopback, moves sliders and leaves. Linux only."""

import argparse
import os
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path

import numpy as np
import psutil

from benchmarks.browser import ROOT, Server, chromium, dashboard, new_visitor
from benchmarks.common import print_table, real_cohort
from benchmarks.students import Lesson, Student, check_figure, enrol
from hrv_core._base import Cache
from hrv_core._data import Cohort, simulate_cohort

sys.path.append(str(ROOT / "tests"))
from support.mirror import Mirror

_FIRST_CHART_S, _REDRAW_S, _MEMORY_MB = 30, 2, 690
_GONE_S = 140  # a session outlives its browser by two minutes
_CHECKED = 8  # figures of each visitor, from the first to the last
_CACHE_BYTES = 200_000_000


class Meter:
    """Samples the server's resident memory, with what its child processes do not share with it."""

    def __init__(self, server: Server) -> None:
        self._server, self._process = server, psutil.Process(server.process.pid)
        self.samples: list[tuple[float, float]] = []
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._sample)
        self._thread.start()

    def _sample(self) -> None:
        while not self._ended.wait(0.25):
            megabytes = self._server.memory_mb()
            for child in self._process.children(recursive=True):
                with suppress(psutil.Error):
                    megabytes += child.memory_full_info().uss / 1e6
            self.samples.append((time.monotonic(), megabytes))

    def stop(self) -> None:
        self._ended.set()
        self._thread.join()

    def highest(self, begin: float, end: float) -> float:
        return max(megabytes for at, megabytes in self.samples if begin <= at <= end)

    def peak(self) -> float:
        return max(self._server.memory_mb("VmHWM"), *(megabytes for _, megabytes in self.samples))

    def processor_s(self) -> float:
        return float(sum(self._process.cpu_times()[:4]))


def _environment(stack: ExitStack, download: bool) -> dict[str, str]:
    environment = {"NUMBA_CACHE_DIR": stack.enter_context(tempfile.TemporaryDirectory())}
    if download:
        folder = os.environ.get("HRV_PHYSIONET_URL", "")
        if not (folder and Path(folder).is_dir()):
            raise SystemExit("--download needs HRV_PHYSIONET_URL to name a folder with a mirror of PhysioNet.")
        mirror = Mirror(Path(folder))
        stack.callback(mirror.stop)
        empty = stack.enter_context(tempfile.TemporaryDirectory())
        environment |= {"HRV_PHYSIONET_URL": mirror.url, "HRV_CACHE_DIR": empty}
    return environment


def _with_browser(students: Sequence[Student]) -> Student:
    return next(student for student in students if student.has_browser)


def _check_log(server: Server) -> None:
    """A fault in a slider's frame, or in the server's own threads, shows on no page."""
    log = Path(f"/proc/{server.process.pid}/fd/2").read_text(errors="replace")
    if "Traceback" in log:
        raise AssertionError(f"The server logged an error:\n{log}")


def _hold_lesson(server: Server, students: Sequence[Student], lesson_s: float) -> float:
    """Returns when they arrived."""
    with ThreadPoolExecutor(len(students)) as pool, chromium() as browser:
        page, opened_at = new_visitor(browser), time.monotonic()
        lesson = Lesson(server.url, opened_at, opened_at + lesson_s)

        def end_if_failed(visit: Future[None]) -> None:
            if visit.exception():
                lesson.ends_at = 0

        visits = [pool.submit(student.attend, lesson) for student in students if not student.has_browser]
        for visit in visits:
            visit.add_done_callback(end_if_failed)
        try:
            _with_browser(students).attend_in(page, lesson)
        except BaseException:
            lesson.ends_at = 0
            raise
    for visit in visits:
        visit.result()
    return opened_at


def _check_figures(students: Sequence[Student], mayer: Cohort) -> int:
    real, simulated = ((cohort, Cache(_CACHE_BYTES)) for cohort in (mayer, simulate_cohort(1)))
    checked = 0
    for student in students:
        public = real if "mayer" in student.link else simulated
        source = (student.own_cohort(), Cache(_CACHE_BYTES)) if student.uploads else public
        step = 1 if student.uploads else max(1, len(student.seen) // _CHECKED)
        for position, seen in enumerate(student.seen):
            if position % step == 0 or not seen.numbers.size:
                check_figure(seen, *source)
                checked += 1
    return checked


def _against(value: float, most: float, unit: str, text: Callable[[float], str] = "{:.1f}".format) -> str:
    return f"{text(value)} {unit}{'' if value < most else f' (**over {most} {unit}**)'}"


def _times(students: Sequence[Student]) -> Iterator[list[str]]:
    first = [student.first_chart_s for student in students]
    spread = f"median {np.median(first):.1f} s, the last after {_against(max(first), _FIRST_CHART_S, 's')}"
    yield [f"First chart of {len(students)} visitors", spread]
    in_browser = _with_browser(students)
    yield ["Chromium's", f"{in_browser.first_chart_s:.1f} s"]
    everyone = [each for student in students for each in student.redraws_s]
    for name, redraws in ((f"{len(everyone):,} redraws", everyone), ("Chromium's", in_browser.redraws_s)):
        if redraws:
            slow = _against(float(np.quantile(redraws, 0.95)), _REDRAW_S, "s", "{:.2f}".format)
            yield [name, f"median {np.median(redraws):.2f} s, 95th percentile {slow}, slowest {max(redraws):.1f} s"]


def _rows(visitors: int, minutes: float, download: bool, gone_s: float) -> Iterator[list[str]]:
    mayer, students, lesson_s = real_cohort(), enrol(visitors), 60 * minutes
    with ExitStack() as stack:
        server = stack.enter_context(dashboard(_environment(stack, download)))
        meter = Meter(server)
        stack.callback(meter.stop)
        opened_at = _hold_lesson(server, students, lesson_s)
        left_at = time.monotonic()
        yield from _times(students)
        yield ["Frames fetched ahead, but for Chromium's", f"{sum(student.frames for student in students):,}"]
        yield ["The server's processor time", f"{meter.processor_s():.0f} s in {left_at - opened_at:.0f} s"]
        tenths = np.linspace(opened_at, left_at, 11)
        highest = ", ".join(f"{meter.highest(*tenths[k : k + 2]):.0f}" for k in range(10))
        yield ["Memory, the highest in each tenth of that time", f"{highest} MB"]
        yield ["Its peak", _against(meter.peak(), _MEMORY_MB, "MB", "{:.0f}".format)]
        _check_log(server)
        yield ["Figures that equal those made anew from the visitor's data", f"all {_check_figures(students, mayer)}"]
        if gone_s:
            time.sleep(max(0, left_at + gone_s - time.monotonic()))
            gone = f"Memory {time.monotonic() - left_at:.0f} s after they have left"
            yield [gone, f"{meter.samples[-1][1]:.0f} MB"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=30, help="one of them is Chromium (default: 30)")
    parser.add_argument("--minutes", type=float, default=10, help="from their arrival (default: 10)")
    parser.add_argument("--download", action="store_true", help="begin with an empty download cache")
    parser.add_argument("--gone", type=float, default=_GONE_S, help="seconds to wait once they have left, or 0")
    options = parser.parse_args()
    if options.visitors < 1 or options.minutes <= 0:
        parser.error("There must be at least one visitor, and some time.")
    print_table(["what", "measured"], _rows(options.visitors, options.minutes, options.download, options.gone))
