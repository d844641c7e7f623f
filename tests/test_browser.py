"""The real server, in Chromium."""

import os
import subprocess
import sys
import zipfile

import pandas as pd
import pytest
from mirror import Mirror
from playwright.sync_api import expect
from test_pages import tachograms

from benchmarks.browser import (
    CHART,
    ROOT,
    chromium,
    dashboard,
    drag,
    figure,
    find_chromium,
    new_visitor,
    redraw_ms,
    settle,
)

expect.set_options(timeout=60_000)
# A canvas or a plot gives no sign that it is ready for the mouse, so on a busy machine a gesture can come too soon.
by_mouse = pytest.mark.flaky(reruns=2)


@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        pytest.skip("Chromium is not on PATH, and HRV_CHROMIUM does not name it")
    with chromium() as started:
        yield started


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    empty = tmp_path_factory.mktemp("server")
    mirror = Mirror(ROOT / os.environ.get("HRV_TEST_DATA", empty) / "physionet")
    with dashboard({"HRV_PHYSIONET_URL": mirror.url, "HRV_CACHE_DIR": str(empty)}) as started:
        yield started
    mirror.stop()


@pytest.fixture
def page(browser):
    page, outside = new_visitor(browser), []
    page.route(
        lambda url: not url.startswith(("http://127.0.0.1:", "file:", "blob:")),
        lambda route: (outside.append(route.request.url), route.abort()),
    )
    yield page
    assert page.locator("[data-testid=stException]").count() == 0
    assert outside == []
    page.close()


def go_to(page, title):
    page.get_by_role("link", name=title, exact=True).first.click()
    settle(page)


def download(page, button):
    with page.expect_download() as event:
        button.click()
    return event.value.path()


def test_a_cold_deep_link_has_its_settings_and_they_survive_page_changes(server, page):
    page.goto(server.url + "survival?measure=fuzzyen&n=3&N=500")  # the server's first visit
    assert "n = 3, N = 500" in figure(page)
    settle(page)
    redraw_ms(page, "Fuzzy exponent n", 0)
    go_to(page, "Flip-flop")
    expect(page.locator(".gtitle").first).to_contain_text("FuzzyEn against r")
    assert "n = 1, N = 500" in figure(page)
    before = figure(page)
    page.reload()
    assert figure(page) == before


@by_mouse
def test_real_records_load_in_one_click_and_the_figures_follow_the_sliders(data, server, page):
    page.goto(server.url)
    page.get_by_role("button", name="Load 188 real recordings").click()
    expect(page.locator(CHART)).to_contain_text("Healthy (n = 111)")
    for title in ("Flip-flop", "Heatmap"):
        go_to(page, title)
        for label, place in (("Tolerance r", 0.3), ("Beats analysed N", 0.2), ("Template length m", 0.34)):
            before = figure(page)
            redraw_ms(page, label, place + 0.12 * (title == "Heatmap"))
            settle(page)
            assert figure(page) != before


@by_mouse
def test_clicking_a_cell_shows_it_and_moves_the_sliders(server, page):
    page.goto(server.url + "heatmap")
    figure(page)
    settle(page)
    area = page.locator(f"{CHART} .nsewdrag").first.bounding_box()
    corner = area["x"] + area["width"] * 0.97, area["y"] + area["height"] * 0.96
    page.mouse.move(*corner, steps=3)
    page.wait_for_timeout(300)
    page.mouse.click(*corner)
    expect(page.locator(".gtitle").nth(1)).to_contain_text("r = 0.4 σ, N = 100")
    page.get_by_role("button", name="Move the sliders here").click()
    page.wait_for_url("**r=0.4&N=100*")


def test_slow_work_shows_progress_and_a_newer_move_supersedes_it(server, page):
    page.goto(server.url + "flip_flop?measure=fuzzymen&N=all&detrend=500&m=7&n=30")  # minutes of work
    expect(page.get_by_role("progressbar").first).to_be_visible()
    drag(page, "Beats analysed N", 0.02)
    page.mouse.up()
    assert "N = 100" in figure(page)


def test_figures_tables_and_the_report_download(server, page, tmp_path):
    page.goto(server.url + "flip_flop")
    figure(page)
    settle(page)
    assert "Simulated data" in download(page, page.get_by_role("button", name="SVG")).read_text("utf-8")
    assert download(page, page.get_by_role("button", name="PNG", exact=True)).read_bytes().startswith(b"\x89PNG")
    table = pd.read_csv(download(page, page.get_by_role("button", name="CSV")))
    assert len(table) == 72
    assert table["figure"].str.contains("Simulated data").all()
    assert b'"version": 1' in download(page, page.get_by_role("button", name="Save analysis").first).read_bytes()
    (report := tmp_path / "report.html").write_bytes(
        download(page, page.get_by_role("button", name="Report").first).read_bytes()
    )
    page.goto(report.as_uri())
    expect(page.locator(f"{CHART} .cartesianlayer")).to_have_count(5)


def test_uploads_stay_plain_text_and_with_their_owner(server, page, browser):
    name = "![x](http:evil.example) <b>**bold**<i> :smile: www.evil.example.txt"
    files = tachograms(2) | {name: "800\n810\n790\n", f"bad {name}": "none"}
    page.goto(server.url + "data")
    page.get_by_role("tab", name="Upload").click()
    page.locator("input[type=file]").first.set_input_files(
        [dict(name=k, mimeType="text/plain", buffer=v.encode()) for k, v in files.items()]
    )
    expect(page.get_by_text("3 recordings read")).to_be_visible()
    settle(page)

    alerts = page.locator("[data-testid=stAlert]")
    assert name in alerts.first.inner_text().replace("\u2060", "")
    assert alerts.locator("a, img, b, strong, i").count() == 0

    other = new_visitor(browser)
    other.goto(page.url.replace("/data", "/recording"))
    expect(other.get_by_text("which no link carries")).to_be_visible()
    assert other.locator(CHART).count() == 0
    other.close()


@by_mouse
def test_groups_are_edited_in_the_table(server, page):
    page.goto(server.url + "data")
    settle(page)
    grid = page.locator("[data-testid=data-grid-canvas]").last
    expect(page.locator("[data-testid=glide-cell-1-0]").last).to_have_text("Simulated healthy")  # the grid is drawn
    grid.scroll_into_view_if_needed()
    page.wait_for_timeout(500)
    box = grid.bounding_box()
    page.mouse.click(box["x"] + 40, box["y"] + 52)
    for column, key in enumerate(("ArrowRight", "Enter")):
        expect(page.locator(f"[data-testid=glide-cell-{column}-0]").last).to_have_attribute("aria-selected", "true")
        page.keyboard.press(key)
    page.locator("textarea.gdg-input").fill("<b>Third</b>")
    page.keyboard.press("Enter")
    expect(page.get_by_text("1 in <b>Third</b>, 59 in Simulated healthy")).to_be_visible()
    go_to(page, "Flip-flop")
    expect(page.locator(CHART)).to_contain_text("<b>Third</b> (n = 1)")


def test_the_wheel_runs_from_any_folder_with_nothing_writable(page, tmp_path):
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, ROOT],
        check=True,
        capture_output=True,
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name.split("/")[0] for name in wheel.namelist() if "dist-info" not in name} == {"hrv_core", "hrv_ui"}
        wheel.extractall(site := tmp_path / "site")
    # A file in a folder's place stops even root from writing there.
    for package in list(site.rglob("__init__.py")):
        (package.parent / "__pycache__").touch()
    (blocked := tmp_path / "blocked").touch()
    environment = dict.fromkeys(("XDG_CACHE_HOME", "NUMBA_CACHE_DIR", "HRV_CACHE_DIR"), str(blocked / "x"))
    code = f"import sys, hrv_ui._cli as cli; assert {str(site)!r} in cli.__file__; sys.exit(cli.main())"
    with dashboard(environment | {"PYTHONPATH": str(site)}, [sys.executable, "-c", code], tmp_path) as server:
        page.goto(server.url + "heatmap")
        assert "ApEn" in figure(page)
        assert page.get_by_role("button", name="Deploy").count() == 0  # so the wheel's config.toml was read
