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

from playwright.sync_api import Browser, Page, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
CHART = ".js-plotly-plot"

_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
_FIGURE = f"""() => {{
    const plot = document.querySelector('{CHART}');
    return plot?._fullLayout && plot.querySelector('.cartesianlayer .trace, .hm')
        ? JSON.stringify([plot.layout.title.text, plot.layout.shapes, plot.data.map(t => [t.x, t.y, t.z])])
            .replace(/<.?b>/g, "") : null;
}}"""
# From the pointer's release to the frame after the one that first holds another figure.
_TIME_REDRAW = f"""() => {{
    const figure = {_FIGURE}, before = figure();
    let last = document.querySelector('{CHART}').layout;
    window.redraw = new Promise(resolve => document.addEventListener('pointerup', () => {{
        const released = performance.now();
        const look = () => {{
            const layout = document.querySelector('{CHART}')?.layout, now = layout === last ? null : figure();
            if (now) last = layout;
            if (now && now !== before) requestAnimationFrame(() => resolve(performance.now() - released));
            else if (performance.now() - released > 60000) resolve(null);
            else requestAnimationFrame(look);
        }};
        look();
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


def drag(page: Page, label: str, to: float) -> None:
    """Pull a sidebar slider to a share of its track, and keep hold of it."""
    slider = page.locator("[data-testid=stSidebar] [data-testid=stSlider]", has_text=label).first
    track, thumb = (
        slider.bounding_box(),
        slider.locator("[data-testid=stSliderThumbValue]").locator("..").bounding_box(),
    )
    assert track and thumb  # noqa: PT018
    y = thumb["y"] + thumb["height"] / 2
    page.mouse.move(thumb["x"] + thumb["width"] / 2, y)
    page.mouse.down()
    page.mouse.move(track["x"] + 6 + to * (track["width"] - 12), y, steps=2)


def redraw_ms(page: Page, label: str, to: float) -> float:
    """Move a slider with the mouse, and time the first chart's redraw."""
    drag(page, label, to)
    page.evaluate(_TIME_REDRAW)
    page.mouse.up()
    elapsed = page.evaluate("window.redraw")
    if elapsed is None:
        raise TimeoutError(f"The chart did not follow {label}.")
    return float(elapsed)
