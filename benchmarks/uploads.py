"""The server's memory while visitors upload large files, and the budget's estimate of a read's peak. Linux only."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import edfio
import numpy as np
import pandas as pd

from benchmarks.browser import ROOT, chromium, dashboard, new_visitor, settle
from benchmarks.common import print_table
from hrv_core._files import File, Reading
from hrv_ui.frame.intake import peak_of_file

_VISITORS, _ROUNDS, _ROWS = 6, 3, 900_000
_HOLTERS, _RATE_HZ = 6, 200
_READ_ONE = """
import sys
from pathlib import Path
import hrv_ui._loaded, hrv_core._ecg.detector
from hrv_core._files import File, Reading, read_file
def kb(field):
    return next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith(field))
content = Path(sys.argv[1]).read_bytes()
before = kb("VmRSS")
outcome = read_file(File(sys.argv[1], lambda: content), Reading())
assert outcome.recordings, outcome.error
print((kb("VmHWM") - before) * 1024)
"""


def _write(folder: Path) -> None:
    noise = np.random.default_rng(0).normal(0, 15, _ROWS + 9)
    rr_ms = (800 + np.convolve(noise, np.ones(10), "valid")).round().astype(int)
    ends_ms = np.cumsum(rr_ms)
    stamps = (np.datetime64("2024-01-01") + ends_ms.astype("m8[ms]")).astype(str)
    np.savetxt(folder / "intervals.txt", rr_ms, "%d")
    pd.DataFrame({"timestamp": stamps, "RR (ms)": rr_ms}).to_csv(folder / "stamps.csv", index=False)
    wide = pd.DataFrame({"time": ends_ms / 1000, "RR": rr_ms} | dict.fromkeys("abcdefgh", 1))
    wide[:300_000].to_csv(folder / "wide.csv", index=False)
    wide[["time", "RR"]][:100_000].to_excel(folder / "workbook.xlsx", index=False)
    for name, hours, leads in (("minute", 1 / 60, 1), ("hour", 1, 3), ("one-lead", 24, 1), ("day", 24, 3)):
        _write_ecg(folder / f"{name}.edf", hours, leads)
    beats = [{"t": int(end), "rr": int(rr)} for end, rr in zip(ends_ms[:300_000], rr_ms, strict=False)]
    (folder / "beats.json").write_text(json.dumps({"rr": beats}), "utf-8")


def _write_ecg(path: Path, hours: float, leads: int) -> None:
    """As EDF, at 200 Hz: ten minutes of narrow peaks, over and over."""
    rng, time_s = np.random.default_rng(0), np.arange(600 * _RATE_HZ) / _RATE_HZ
    from_beat_s = (time_s + 0.03 * np.sin(time_s)) % 0.8 - 0.4
    piece = np.exp(-0.5 * (from_beat_s / 0.012) ** 2) + rng.normal(0, 0.01, time_s.size)
    samples = np.resize(piece, round(hours * 3600 * _RATE_HZ))
    edfio.Edf([edfio.EdfSignal(samples, _RATE_HZ, label=f"ECG {lead + 1}") for lead in range(leads)]).write(path)


def _peaks(folder: Path) -> Iterator[list[str]]:
    for path in sorted(folder.iterdir()):
        measured = int(subprocess.check_output([sys.executable, "-c", _READ_ONE, path], cwd=ROOT))
        estimate = peak_of_file(File(path.name, path.read_bytes), Reading())
        yield [path.name, *(f"{size / 1e6:.0f}" for size in (path.stat().st_size, measured, estimate))]


def _holters(day: Path, host: str) -> Iterator[list[str]]:
    """One visitor sends a day's ECG again and again, under other names."""
    with chromium() as browser, dashboard() as server:
        page = new_visitor(browser)
        page.goto(f"{server.url.replace('127.0.0.1', host)}data")
        page.get_by_role("tab", name="Upload").click()
        page.get_by_label("Group for the next files", exact=True).fill("mine")
        page.keyboard.press("Enter")
        settle(page)
        yield ["0", f"{server.memory_mb():.0f}", f"{server.memory_mb('VmHWM'):.0f}"]
        for count in range(1, _HOLTERS + 1):
            day = day.rename(day.with_stem(f"{day.stem.partition(' ')[0]} {count}"))
            page.locator("input[type=file]").first.set_input_files(day)
            page.get_by_text(f"found the beats of {count} recording").wait_for()
            settle(page)
            page.wait_for_timeout(2500)  # until what was freed has gone back
            yield [str(count), f"{server.memory_mb():.0f}", f"{server.memory_mb('VmHWM'):.0f}"]


def _crowd(table: Path) -> Iterator[list[str]]:
    """Each round, everyone sends one more file. A name under localhost makes them visitors from elsewhere."""
    with chromium() as browser, dashboard() as server:
        pages = [new_visitor(browser) for _ in range(_VISITORS)]
        for page in pages:
            page.set_default_timeout(900_000)
            page.goto(f"{server.url.replace('127.0.0.1', 'shared.localhost')}data")
            page.get_by_role("tab", name="Upload").click()
            settle(page)
        yield ["Before any upload", "", f"{server.memory_mb():.0f}", f"{server.memory_mb('VmHWM'):.0f}"]
        for round_ in range(_ROUNDS):
            path = table.with_name(f"round-{round_}.csv")
            path.write_bytes(table.read_bytes())
            for page in pages:
                page.get_by_label("Group for the next files", exact=True).fill("mine")
                page.keyboard.press("Enter")
                settle(page)
            for page in pages:
                page.locator("input[type=file]").first.set_input_files(path)
            for page in pages:
                page.get_by_text(f"{round_ + 1} recording").or_(
                    page.get_by_text(f"loaded: {path.name}")
                ).first.wait_for()
                settle(page)
            refused = sum(page.get_by_text("Not loaded:").count() for page in pages)
            yield [f"Round {round_ + 1}", str(refused), f"{server.memory_mb():.0f}", f"{server.memory_mb('VmHWM'):.0f}"]
        waiting = new_visitor(browser)
        for page in pages:
            page.close()
        waiting.wait_for_timeout(135_000)
        yield ["135 s after all have left", "", f"{server.memory_mb():.0f}", ""]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        _write(Path(name))
        print_table(["file", "MB", "peak of its read, MB", "estimate, MB"], _peaks(Path(name)))
        for who, host, file in (("local", "127.0.0.1", "day.edf"), ("remote", "shared.localhost", "one-lead.edf")):
            print_table([f"days of a {who} visitor", "server's MB", "peak so far"], _holters(Path(name) / file, host))
        print_table(["six visitors", "refused", "server's MB", "peak so far"], _crowd(Path(name) / "stamps.csv"))
