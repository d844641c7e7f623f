"""What each visitor of a class does, and the check that what they saw was their own."""

import base64
import json
import re
import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import cached_property
from itertools import cycle
from typing import Any
from urllib.parse import parse_qs

import numpy as np
from playwright.sync_api import Page

from benchmarks.browser import figure, redraw_ms
from benchmarks.protocol import REMOTE_HOST, Visitor
from hrv_core._analysis import Analysis
from hrv_core._base import Cache, Floats, InputError
from hrv_core._data import Cohort
from hrv_core._datasets import uploaded_dataset
from hrv_core._files import File, Reading, read_file
from hrv_core._views import VIEWS, from_link

# Mayer's records have no outcomes, so Survival is of the simulated cohort. Six pages by five measures make thirty.
_PAGES = (
    "?cohort=mayer&",
    "groups?cohort=mayer&",
    "flip_flop?cohort=mayer&",
    "heatmap?cohort=mayer&",
    "survival?",
    "recording?cohort=mayer&recording_view=counting&",
)
_MEASURES = ("apen", "sampen", "fuzzyen", "fuzzymen", "capen")
_STOPS: dict[str, Sequence[float]] = {
    "Tolerance r": [stop / 100 for stop in range(5, 51)],
    "Fuzzy exponent n": [stop / 4 for stop in range(4, 21)],
    "Beats analysed N": list(range(200, 2001, 50)),
    "Template length m": [1, 2, 3, 4],
}
_THINKING_S = (3, 7)  # from the start of one move to the start of the next
_POINTING_S = 1
_MARK = "Private"
_FILES_A_GROUP, _BEATS_A_FILE = 6, 20_000


@dataclass
class Lesson:
    """With times by `time.monotonic`."""

    url: str
    opened_at: float
    ends_at: float


@dataclass(frozen=True)
class Seen:
    address: str
    query: str
    numbers: Floats


def _numbers_in(value: Any) -> Iterator[float]:
    if isinstance(value, dict):  # an array, as Plotly packs it
        yield from np.frombuffer(base64.b64decode(value["bdata"]), value["dtype"])
    elif isinstance(value, list):
        for item in value:
            yield from _numbers_in(item)
    elif isinstance(value, int | float):
        yield value


def numbers_of(chart: str | None) -> Floats:
    """What a figure plots, without any of its names. At some settings a page rightly has none."""
    traces = json.loads(chart)["data"] if chart else []
    return np.fromiter(_numbers_in([trace.get(axis) for trace in traces for axis in "xyz"]), np.float64)


@dataclass
class Student:
    number: int
    link: str
    uploads: bool = False
    has_browser: bool = False
    first_chart_s: float = np.nan
    last_moved: str = ""
    frames: int = 0
    redraws_s: list[float] = field(default_factory=list)
    seen: list[Seen] = field(default_factory=list)

    @cached_property
    def files(self) -> dict[str, dict[str, bytes]]:
        """By group. Everyone's have the same names, and other intervals."""
        rng = np.random.default_rng(self.number)

        def text() -> bytes:
            intervals = 800 + np.convolve(rng.normal(0, 15, _BEATS_A_FILE), np.ones(8), "same")
            return "\n".join(map(str, intervals.round().astype(int))).encode()

        groups = {"Controls": "a", f"{_MARK}{self.number:03}": "b"}
        return {group: {f"{stem}{k}.txt": text() for k in range(_FILES_A_GROUP)} for group, stem in groups.items()}

    def own_cohort(self) -> Cohort:
        files = [
            File(name, content.__bytes__, group=group)
            for group, contents in self.files.items()
            for name, content in contents.items()
        ]
        return uploaded_dataset(each for file in files for each in read_file(file, Reading()).recordings).cohort

    def check_names(self, text: str) -> None:
        if others := set(re.findall(rf"{_MARK}(\d\d\d)", text)) - {f"{self.number:03}"}:
            raise AssertionError(f"Visitor {self.number} was sent the group of visitor {others.pop()}.")

    def look(self, visitor: Visitor) -> None:
        self.check_names(_text_sent(visitor))
        if ("upload" if self.uploads else _cohort_in(self.link)) != _cohort_in(visitor.query):
            raise AssertionError(f"Visitor {self.number} has another cohort:\n{visitor.text}")
        self.seen.append(Seen(visitor.address, visitor.query, numbers_of(next(iter(visitor.charts), None))))

    def arrive(self, visitor: Visitor, opened_at: float) -> None:
        if self.uploads:
            address, _, query = self.link.partition("?")
            visitor.open(f"data?{query}")
            for group, files in self.files.items():
                visitor.fill("Group for the next files", group)
                visitor.upload("RR intervals", files)
            visitor.open(address)
        else:
            visitor.open(self.link)
        for label in ("Download from PhysioNet", "Download what is missing"):
            if visitor.find("button", label):
                visitor.press(label)
        if not visitor.charts:
            raise AssertionError(f"No chart at {visitor.address}?{visitor.query}:\n{visitor.text}")
        self.first_chart_s = visitor.chart_at - opened_at
        self.look(visitor)

    @cached_property
    def _rng(self) -> np.random.Generator:
        return np.random.default_rng([self.number, 1])

    def _times_of_moves(self, lesson: Lesson) -> Iterator[float]:
        due = time.monotonic()
        while (due := max(due + self._rng.uniform(*_THINKING_S), time.monotonic())) < lesson.ends_at:
            yield due

    def move(self, visitor: Visitor, due: float = 0.0) -> None:
        """Any slider of the page, to any other of its stops. A browser asks for frames all the while."""
        rng = self._rng
        label = str(rng.choice([label for label in _STOPS if visitor.find("slider", label)]))
        name = label.split()[-1]
        for pointed_at, until in ((self.last_moved, due - _POINTING_S), (name, due)):
            visitor.fetch_frames(pointed_at, until)
            time.sleep(max(0, until - time.monotonic()))
        self.check_names(_text_sent(visitor))
        self.last_moved, self.frames = name, visitor.frames_held
        present = getattr(from_link(parse_qs(visitor.query))[0], name)
        value = rng.choice([stop for stop in _STOPS[label] if stop != present]).item()
        released = time.monotonic()
        visitor.slide(label, value)
        self.redraws_s.append(time.monotonic() - released)
        if getattr(from_link(parse_qs(visitor.query))[0], name) != value:
            raise AssertionError(f"{name} did not move to {value}: {visitor.query}")
        self.look(visitor)

    def attend(self, lesson: Lesson) -> None:
        with closing(Visitor(lesson.url)) as visitor:
            visitor.fetch_code()
            self.arrive(visitor, lesson.opened_at)
            for due in self._times_of_moves(lesson):
                self.move(visitor, due)

    def attend_in(self, page: Page, lesson: Lesson) -> None:
        page.goto(lesson.url.replace("127.0.0.1", REMOTE_HOST) + self.link, wait_until="commit")
        download = page.get_by_role("button", name=re.compile("Download (from PhysioNet|what is missing)"))
        download.or_(page.locator(".js-plotly-plot")).first.wait_for()
        if download.count():
            download.first.click()
        figure(page)
        self.first_chart_s = time.monotonic() - lesson.opened_at
        # Two stretches of each slider in turn, so that every move changes the value.
        stretches = cycle((label, low) for low in (0.06, 0.26) for label in ("Tolerance r", "Beats analysed N"))
        for due, (label, low) in zip(self._times_of_moves(lesson), stretches, strict=False):
            time.sleep(max(0, due - time.monotonic()))
            self.redraws_s.append(redraw_ms(page, label, self._rng.uniform(low, low + 0.1)) / 1000)
            self.check_names(text := page.inner_text("body"))
            if page.locator("[data-testid=stException]").count():
                raise AssertionError(f"The browser met an error:\n{text}")


def _text_sent(visitor: Visitor) -> str:
    return b"".join(visitor.received).decode("latin-1")


def _cohort_in(link: str) -> str:
    return from_link(parse_qs(link.rpartition("?")[2]))[0].cohort


def enrol(size: int) -> list[Student]:
    """Five of thirty upload files, and go to Groups, Flip-flop or Heatmap."""
    students = []
    for number in range(size):
        page, measure = _PAGES[number % len(_PAGES)], _MEASURES[number % len(_MEASURES)]
        uploads = number % 7 == 1
        if uploads:
            page = _PAGES[1 + number // 7 % 3].replace("cohort=mayer&", "")
        students.append(Student(number, f"{page}measure={measure}", uploads, number == (2 if size > 2 else 0)))
    return students


def check_figure(seen: Seen, cohort: Cohort, cache: Cache) -> None:
    """Against the same figure made here from the visitor's own recordings. The cache must have seen no others."""
    settings = from_link(parse_qs(seen.query))[0]
    results = VIEWS[seen.address or "start"].results(settings)
    part = next(iter(results.parts.values()))
    try:
        drawn = part.figure(part.compute(results.question(Analysis(cohort, settings, cache))))
    except InputError:
        drawn = None
    expected = numbers_of(drawn.to_json() if drawn else None)
    if expected.shape != seen.numbers.shape or not np.allclose(seen.numbers, expected, 1e-6, equal_nan=True):
        raise AssertionError(f"The figure at {seen.address}?{seen.query} is not of the visitor's own recordings.")
