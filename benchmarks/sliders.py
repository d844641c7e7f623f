"""The sliders in Chromium on Mayer's 188 records, each view beside a bare Streamlit page.

Arguments choose tables (`held`, `released`, `unprepared`), and views by a part of their names.
"""

import statistics
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle

import numpy as np
from playwright.sync_api import Browser, FilePayload, Page

from benchmarks.browser import (
    ROOT,
    Server,
    chromium,
    dashboard,
    drag,
    figure,
    frame_ms,
    new_visitor,
    redraw_ms,
    release_ms,
    settle,
    slider,
)
from benchmarks.cohorts import outcomes
from benchmarks.common import print_table, real_cohort

_R, _N, _M, _EXPONENT = "Tolerance r", "Beats analysed N", "Template length m", "Fuzzy exponent n"
_KEYS = {_R: "r_sd", _EXPONENT: "n"}
_MOVES = {
    _R: (0.09, 0.3, 0.13, 0.34, 0.23),
    _N: (0.19, 0.47, 0.27, 0.55, 0.33),
    _M: (0.34, 0.0, 0.5),
    _EXPONENT: (0.22, 0.0, 0.33, 0.06, 0.44),
}
_DRAG = np.linspace(0.08, 0.68, 21)
_VIEWS = {
    "Flip-flop, ApEn": "flip_flop?measure=apen",
    "Flip-flop, FuzzyMEn": "flip_flop?measure=fuzzymen",
    "Flip-flop, all five": "flip_flop?all_measures=true",
    "Heatmap, SampEn over r × N": "heatmap?measure=sampen",
    "Heatmap, FuzzyEn over r × n": "heatmap?measure=fuzzyen",
    "Heatmap, FuzzyMEn over n × n_F": "heatmap?measure=fuzzymen",
    "Groups, FuzzyEn": "groups?measure=fuzzyen",
    "Survival, FuzzyEn": "survival?measure=fuzzyen",
    "Teaching view": "recording?recording_view=counting",
}
_BARE = (sys.executable, "-m", "streamlit", "run", str(ROOT / "benchmarks" / "bare_page.py"))
_HAS_FRAME = "document.documentElement.dataset.hrvLive === 'frame'"


def _add_outcomes(page: Page) -> None:
    """Simulated ones, since PhysioNet has none for these records."""
    names = real_cohort().names
    days, died = outcomes(np.random.default_rng(1), np.zeros(len(names)))
    lines = ["record,days,event", *(f"{name},{t:.0f},{e:d}" for name, t, e in zip(names, days, died, strict=True))]
    page.get_by_role("button", name="Add a subject table").click()
    table = FilePayload(name="outcomes.csv", mimeType="text/csv", buffer="\n".join(lines).encode())
    page.get_by_role("tabpanel", name="Subject table").locator("input[type=file]").set_input_files(table)
    page.get_by_text("recordings have an outcome").wait_for()
    settle(page)
    page.get_by_role("link", name="Survival").first.click()


def _open(page: Page, server: Server, link: str) -> None:
    page.mouse.move(800, 5)
    page.goto(f"{server.url}{link}&cohort=mayer")
    if link.startswith("survival"):
        _add_outcomes(page)
    figure(page)
    settle(page)


class _Bare:
    """It is redrawn before and after the timed moves, since the machine's speed drifts within seconds."""

    _places = cycle((*_MOVES[_R], 0.5, 0.7))

    def __init__(self, page: Page) -> None:
        self._page = page
        self.times: list[float] = []

    def redraw_ms(self) -> float:
        self.times.append(redraw_ms(self._page, _R, next(self._places)))
        self._page.wait_for_timeout(100)
        return self.times[-1]


def _frame_times(page: Page, bare: _Bare) -> str:
    frames = []
    for places in np.array_split(_DRAG, 7):
        frames += [frame_ms(page, _R, place) for place in places]
        bare.redraw_ms()
    drawing = statistics.median(frames)
    return f"{drawing:.0f} ms, {drawing / statistics.median(bare.times):.2f}×"


def _held(page: Page, server: Server, link: str, bare: _Bare) -> list[str]:
    """For r and for n, the time from pointing until a drag shows a frame, and until every stop has its own."""
    cells = []
    for label, key in _KEYS.items():
        _open(page, server, link)
        if not slider(page, label).count():
            cells.append("")
            continue
        slider(page, label).hover()
        started = time.perf_counter()
        drag(page, label, 0.3)
        page.wait_for_function(_HAS_FRAME, polling=20)
        first_s = time.perf_counter() - started
        page.wait_for_function(f"hrvLive.isReady('{key}')", polling=20)
        cells.append(f"{first_s:.1f} and {time.perf_counter() - started:.1f} s")
        if label == _R:
            cells.insert(0, _frame_times(page, bare))
        page.mouse.up()
    return cells


def _released(page: Page, server: Server, link: str, bare: _Bare, with_frames: bool) -> list[str]:
    """Every move goes to a value not seen before."""
    if not with_frames:
        page.route("**/_hrv/frames", lambda route: route.abort())
    cells = []
    for label, places in _MOVES.items():
        _open(page, server, link)
        if not slider(page, label).count():
            cells.append("")
            continue
        times, bare_times = [], [bare.redraw_ms() for _ in range(3)]
        for place in places:
            drag(page, label, place)
            if with_frames:
                page.wait_for_function(f"{_HAS_FRAME} || /let go to/.test(document.body.innerText)", polling=20)
                page.wait_for_timeout(300)  # to look at it
            times.append(release_ms(page))
            page.wait_for_timeout(200)
        page.goto("about:blank")  # or its work ahead would slow the bare page
        page.wait_for_timeout(200)
        bare_times += [bare.redraw_ms() for _ in range(3)]
        cells.append(f"{statistics.median(times) / statistics.median(bare_times):.1f}×")
    return cells


def _rows(browser: Browser, measure: Callable[..., list[str]], words: list[str]) -> Iterator[list[str]]:
    with dashboard(command=_BARE) as bare_server:
        bare_page = new_visitor(browser)
        bare_page.goto(bare_server.url)
        figure(bare_page)
        settle(bare_page)
        for name, link in _VIEWS.items():
            if words and not any(word in name for word in words):
                continue
            bare = _Bare(bare_page)
            with dashboard() as server:  # a new server, so that no view profits from another's cache
                page = new_visitor(browser)
                cells = measure(page, server, link, bare)
                page.close()
            yield [name, f"{statistics.median(bare.times):.0f} ms", *cells]


def main(words: list[str]) -> None:
    symbols = [label.split()[-1] for label in _MOVES]
    tables: dict[str, tuple[list[str], Callable[..., list[str]]]] = {
        "held": (["a frame", "r: first and all", "n: first and all"], _held),
        "released": (symbols, partial(_released, with_frames=True)),
        "unprepared": (symbols, partial(_released, with_frames=False)),
    }
    real_cohort()
    with chromium() as browser:
        for name in [word for word in words if word in tables] or tables:
            header, measure = tables[name]
            print_table([name, "bare page", *header], _rows(browser, measure, [w for w in words if w not in tables]))


if __name__ == "__main__":
    main(sys.argv[1:])
