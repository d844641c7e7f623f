"""A dashboard on loopback, and Chromium to visit it. The browser tests use these too."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import Browser, Locator, Page, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
CHART = ".js-plotly-plot"

_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
_FIGURE = f"""() => {{
    const plot = document.querySelector('{CHART}');
    return plot?._fullLayout && plot.querySelector('.cartesianlayer .trace, .hm')
        ? JSON.stringify([plot.layout.title.text, plot.layout.shapes, plot.data.map(t => [t.x, t.y, t.z])])
            .replace(/<.?b>/g, "") : null;
}}"""
# From the pointer's release to the paint after the run has ended, with every chart drawn and none a slider's frame.
# Streamlit makes a new element for a chart that has changed, and hides it until it has been drawn at its width.
_TIME_REDRAW = f"""() => {{
    const plots = () => [...document.querySelectorAll('{CHART}')], before = plots();
    const isFinished = () => document.querySelector('[data-test-script-state=notRunning]')
        && !document.documentElement.dataset.hrvLive
        && plots().length === document.querySelectorAll('[data-testid=stPlotlyChart]').length
        && plots().every(plot => plot._fullLayout && plot.style.visibility !== 'hidden')
        && plots().some(plot => !before.includes(plot));
    window.redraw = new Promise(resolve => document.addEventListener('pointerup', () => {{
        const released = performance.now();
        const look = () => {{
            if (isFinished()) requestAnimationFrame(() => resolve(performance.now() - released));
            else if (performance.now() - released > 60000) resolve(null);
            else requestAnimationFrame(look);
        }};
        look();
    }}, {{once: true, capture: true}}));
}}"""
# From the pointer's next move to the paint after the one in which a chart is first drawn anew.
_TIME_FRAME = f"""() => {{
    const layouts = () => [...document.querySelectorAll('{CHART}')].map(plot => plot.layout), before = layouts();
    window.frame = new Promise(resolve => document.addEventListener('pointermove', event => {{
        const look = () => {{
            if (layouts().some(layout => !before.includes(layout))) {{
                requestAnimationFrame(() => resolve(performance.now() - event.timeStamp));
            }} else if (performance.now() - event.timeStamp > 10000) resolve(null);
            else requestAnimationFrame(look);
        }};
        requestAnimationFrame(look);
    }}, {{once: true, capture: true}}));
}}"""


@dataclass(frozen=True)
class Server:
    url: str
    process: "subprocess.Popen[bytes]"

    def memory_mb(self, field: str = "VmRSS") -> float:
        """Resident memory, or with VmHWM its peak. Linux only."""
        lines = Path(f"/proc/{self.process.pid}/status").read_text().splitlines()
        return next(int(line.split()[1]) for line in lines if line.startswith(field)) * 1024 / 1e6


@contextmanager
def dashboard(
    environment: Mapping[str, str] | None = None,
    command: Sequence[str] = (sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py")),
    folder: Path = ROOT,
) -> Iterator[Server]:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    flags = f"--server.address=127.0.0.1 --server.port={port} --server.headless=true --browser.gatherUsageStats=false"
    url, direct = f"http://127.0.0.1:{port}/", urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with tempfile.TemporaryFile() as log:
        env = {**os.environ, **(environment or {})}
        process = subprocess.Popen([*command, *flags.split()], env=env, cwd=folder, stdout=log, stderr=log)
        try:
            deadline = time.monotonic() + 90
            while True:
                try:
                    direct.open(f"{url}_stcore/health", timeout=5).close()
                    break
                except OSError:
                    if process.poll() is not None or time.monotonic() > deadline:
                        log.seek(0)
                        raise RuntimeError(f"The dashboard did not start:\n{log.read().decode()}") from None
                    time.sleep(0.05)
            yield Server(url, process)
        finally:
            process.kill()
            process.wait()


def find_chromium() -> str | None:
    names = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
    return os.environ.get("HRV_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET)
        try:
            yield browser
        finally:
            browser.close()


def new_visitor(browser: Browser) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 900})
    page.set_default_timeout(90_000)
    return page


def settle(page: Page) -> None:
    """Wait until the page has stopped running."""
    page.wait_for_selector("[data-testid=stMain] h3")
    page.wait_for_timeout(300)
    page.wait_for_selector("[data-test-script-state=notRunning]")
    page.wait_for_timeout(200)


def figure(page: Page) -> str:
    """The first chart's content, once there is one."""
    return str(page.wait_for_function(_FIGURE).json_value())


def slider(page: Page, label: str) -> Locator:
    return page.locator("[data-testid=stSidebar] [data-testid=stSlider]", has_text=label).first


def _thumb(page: Page, label: str) -> tuple[float, float]:
    box = slider(page, label).locator("[data-testid=stSliderThumbValue]").locator("..").bounding_box()
    assert box
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def place_on(page: Page, label: str, share: float) -> tuple[float, float]:
    """The point at a share of a sidebar slider's track."""
    track = slider(page, label).bounding_box()
    assert track
    return track["x"] + 6 + share * (track["width"] - 12), _thumb(page, label)[1]


def drag(page: Page, label: str, to: float) -> None:
    """Pull a sidebar slider to a share of its track, and keep hold of it."""
    target = place_on(page, label, to)
    page.mouse.move(*_thumb(page, label))
    page.mouse.down()
    page.mouse.move(*target, steps=2)


def _timed(page: Page, promise: str, what: str) -> float:
    elapsed = page.evaluate(promise)
    if elapsed is None:
        raise TimeoutError(f"No chart followed {what}.")
    return float(elapsed)


def frame_ms(page: Page, label: str, to: float) -> float:
    """Move a slider that is being held, and time the frame."""
    target = place_on(page, label, to)
    page.evaluate(_TIME_FRAME)
    page.mouse.move(*target)
    return _timed(page, "window.frame", f"{label} while it was held")


def release_ms(page: Page) -> float:
    """Let go of a slider, and time the whole page's redraw."""
    page.evaluate(_TIME_REDRAW)
    page.mouse.up()
    return _timed(page, "window.redraw", "the slider's release")


def redraw_ms(page: Page, label: str, to: float) -> float:
    drag(page, label, to)
    return release_ms(page)
