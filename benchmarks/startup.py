"""The first visit after an install, and the `measure` command from start to end.

With the argument `measure`, only that command's rows.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.browser import CHART, ROOT, chromium, dashboard, figure, new_visitor
from benchmarks.common import duration, print_table

_READING_S = 5
_RECORDING_CHARTS = 3
_REPEATS = 11


def _visit(state: str, compiled: str, reading_s: float) -> Iterator[list[str]]:
    """Open Start on a new server that has downloaded nothing, read it, and go on to Recording."""
    with chromium() as browser, tempfile.TemporaryDirectory() as downloads:
        page, launched = new_visitor(browser), time.perf_counter()
        with dashboard({"NUMBA_CACHE_DIR": compiled, "HRV_CACHE_DIR": downloads}) as server:
            opened = time.perf_counter()
            page.goto(server.url)
            page.wait_for_selector(f"[data-testid=stAlert], [data-testid=stSpinner], {CHART}")
            message = time.perf_counter()
            figure(page)
            drawn = time.perf_counter()
            time.sleep(reading_s)
            clicked = time.perf_counter()
            page.get_by_role("link", name="Recording").first.click()
            page.locator(f"{CHART}:has(.cartesianlayer)").nth(_RECORDING_CHARTS - 1).wait_for()
            finished = time.perf_counter()
    after_opening = f"{drawn - opened:.1f} s from opening the page, with a message after {message - opened:.1f} s"
    yield [f"First chart, {state}", f"{after_opening}; {drawn - launched:.1f} s from the command"]
    yield [
        f"Then Recording's last chart, after {reading_s} s on Start",
        f"{finished - clicked:.1f} s from the click",
    ]


def _visits() -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory() as compiled, tempfile.TemporaryDirectory() as another:
        yield from _visit("nothing compiled", compiled, _READING_S)
        yield from _visit("nothing compiled", another, 0)
        yield from _visit("warm start", compiled, _READING_S)


def _commands() -> Iterator[list[str]]:
    """They take turns, so that a drift in the machine's speed meets them alike. The first round compiles."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "short.txt")
        np.savetxt(path, np.random.default_rng(0).normal(800, 40, 1200), "%d")
        commands = {
            "`measure` on 1,200 intervals, every measure": ["-m", "hrv_ui", "measure", str(path)],
            "The same with `--measures sampen`": ["-m", "hrv_ui", "measure", str(path), "--measures", "sampen"],
            "Python importing NumPy and Numba, and nothing else": ["-c", "import numpy, numba"],
        }
        times: dict[str, list[float]] = {work: [] for work in commands}
        for _ in range(1 + _REPEATS):
            for work, arguments in commands.items():
                started = time.perf_counter()
                subprocess.run([sys.executable, *arguments], cwd=ROOT, capture_output=True, check=True)
                times[work].append(time.perf_counter() - started)
    for work, taken in times.items():
        yield [work, duration(statistics.median(taken[1:]))]


if __name__ == "__main__":
    print_table(["what", "measured"], _commands() if "measure" in sys.argv[1:] else [*_visits(), *_commands()])
