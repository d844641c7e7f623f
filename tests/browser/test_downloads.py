"""What a visitor takes away."""

import pandas as pd
from playwright.sync_api import expect

from benchmarks.browser import (
    CHART,
    figure,
    settle,
)


def download(page, button):
    with page.expect_download() as event:
        button.click()
    return event.value.path()


def test_figures_tables_and_the_report_download(server, page, tmp_path):
    page.goto(server.url + "flip_flop")
    figure(page)
    settle(page)
    assert "Simulated data" in download(page, page.get_by_role("button", name="SVG")).read_text("utf-8")
    assert download(page, page.get_by_role("button", name="PNG", exact=True)).read_bytes().startswith(b"\x89PNG")
    table = pd.read_csv(download(page, page.get_by_role("button", name="CSV")))
    assert len(table) == 72
    assert table["figure"].str.contains("Simulated data").all()
    assert b'"version": 2' in download(page, page.get_by_role("button", name="Save analysis").first).read_bytes()
    (report := tmp_path / "report.html").write_bytes(
        download(page, page.get_by_role("button", name="Report").first).read_bytes()
    )
    page.goto(report.as_uri())
    expect(page.locator(f"{CHART} .cartesianlayer")).to_have_count(5)
