"""What hrv_ui/_internals/ assumes of Streamlit's server and page."""

import sys

import pytest
from playwright.sync_api import expect
from support.figures import FITTED

from benchmarks.browser import CHART, dashboard, figure, settle
from hrv_ui._internals import SELECTORS

# The real command, with a file that tells what became of each upload.
WATCHED = """
import sys, tempfile
from hrv_ui.commands import main

def watch(name):
    original = getattr(tempfile.SpooledTemporaryFile, name)
    def watched(*arguments):
        open(name, "w").close()
        return original(*arguments)
    setattr(tempfile.SpooledTemporaryFile, name, watched)

watch("write")
watch("rollover")
sys.exit(main())
"""


@pytest.fixture
def fresh_server(tmp_path):
    with dashboard(command=[sys.executable, "-c", WATCHED], folder=tmp_path) as server:
        yield server


def test_plotly_is_fetched_while_a_fresh_server_starts(fresh_server, page):
    page.goto(fresh_server.url + "?cohort=upload")  # which has no chart to ask for it
    expect(page.get_by_text("which no link carries")).to_be_visible()
    page.wait_for_function("window.Plotly?.downloadImage !== undefined", timeout=30_000)


def test_a_deep_link_to_a_fresh_server_runs_inside_the_app(fresh_server, page):
    page.goto(fresh_server.url + "survival?measure=fuzzyen&n=3")
    assert "n = 3" in figure(page)
    settle(page)
    expect(page.get_by_role("link", name="Heatmap", exact=True).first).to_be_visible()
    expect(page.locator("[data-testid=stSidebar]")).to_contain_text("Template length m")
    assert page.locator("[data-testid=stMain] h3").count() == 1


def test_a_large_upload_never_reaches_the_disk(fresh_server, page, tmp_path):
    page.goto(fresh_server.url + "data")
    page.get_by_role("tab", name="Upload").click()
    settle(page)
    content = b"812\n790\n805\n" * 50 + b" " * 3_000_000
    page.locator("input[type=file]").first.set_input_files(dict(name="a.txt", mimeType="text/plain", buffer=content))
    expect(page.get_by_text("Tachogram of a.txt").first).to_be_visible()
    assert (tmp_path / "write").exists()
    assert not (tmp_path / "rollover").exists()


def test_every_selector_finds_its_part_of_the_page(server, page):
    page.goto(server.url + "survival?split=percentile")
    figure(page)
    settle(page)
    for name in SELECTORS.keys() - {"open_sidebar"}:
        expect(page.locator(SELECTORS[name]).first).to_be_attached(timeout=10_000)
    for control in ("selectbox", "multiselect", "slider"):
        in_row = page.locator(f"{SELECTORS['row']} > :has(> {SELECTORS[control]})").first
        expect(in_row).to_have_css("min-width", "152px", timeout=10_000)
    # An element's key becomes a class.
    expect(page.locator(".st-key-page_setup")).to_have_css("display", "none", timeout=10_000)
    expect(page.locator(":has(> .st-key-page_setup)")).to_have_css("display", "none", timeout=10_000)
    assert page.locator(f".st-key-kaplan-meier {SELECTORS['plot']}").count() == 1
    assert page.locator(".st-key-take_kaplan-meier .hrv-save").count() == 2
    page.set_viewport_size(dict(width=390, height=800))
    expect(page.locator(SELECTORS["open_sidebar"])).to_be_attached(timeout=10_000)


def test_a_chart_is_fitted_before_it_is_first_drawn_and_its_element_grows_with_it(server, page):
    page.set_viewport_size(dict(width=390, height=800))
    page.goto(server.url + "heatmap")
    figure(page)
    page.wait_for_function(FITTED)
    # From here on, each width of the plot that a frame shows.
    page.evaluate(
        f"""() => {{
            window.widths = new Set();
            const look = () => {{
                widths.add(document.querySelector('{CHART}')?._fullLayout?._size.w ?? 300);
                requestAnimationFrame(look);
            }};
            look();
        }}"""
    )
    page.get_by_role("combobox", name="Show").click()
    page.get_by_role("option", name="Hedges").click()
    expect(page.locator(f"{CHART} .cbtitle")).to_have_text(["Hedges' g"])  # once the earlier chart has gone
    page.wait_for_function(FITTED)
    assert min(page.evaluate("[...widths]")) > 280
    chart, buttons = page.locator(CHART).bounding_box(), page.locator(".hrv-save").first.bounding_box()
    assert chart["height"] > 500
    assert buttons["y"] > chart["y"] + chart["height"] - 5
