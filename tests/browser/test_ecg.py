"""A click on the tachogram, which only a browser can give."""

import numpy as np
from playwright.sync_api import expect
from support.ecg import beat_times, ecg_of
from support.figures import faults
from support.pointer import click_cell
from support.signal_files import RATE, edf

from benchmarks.browser import CHART, settle


def test_a_click_brings_the_ecg_of_that_interval_into_view(server, page):
    times = np.delete(beat_times(60), 40)
    content = edf({"ECG": np.rint(1000 * ecg_of(times, RATE, 60)).reshape(60, -1)})
    page.goto(server.url + "data")
    page.get_by_role("tab", name="Upload").click()
    settle(page)
    page.locator("input[type=file]").first.set_input_files(dict(name="a.edf", mimeType="text/plain", buffer=content))
    expect(page.get_by_text("Click the tachogram")).to_be_visible()
    settle(page)
    pause_ms, end_s = 1000 * (times[40] - times[39]), times[40] - times[0]
    click_cell(page, end_s, pause_ms, "Click for the ECG")
    expect(page.get_by_text(f"ms ends at {end_s:.0f} seconds")).to_be_visible()
    expect(page.locator(f".st-key-ecg {CHART}")).to_contain_text("Detected beat")
    expect(page.get_by_role("button", name="Later")).to_be_in_viewport()
    assert not [fault for fault in faults(page) if fault.startswith("ECG")]
