"""What a visitor takes away."""

import struct
from xml.etree import ElementTree

import pandas as pd
from playwright.sync_api import expect
from support.figures import FITTED, faults
from support.pointer import click_cell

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
    assert b'"version": 4' in download(page, page.get_by_role("button", name="Save analysis").first).read_bytes()
    (report := tmp_path / "report.html").write_bytes(
        download(page, page.get_by_role("button", name="Report").first).read_bytes()
    )
    page.goto(report.as_uri())
    expect(page.locator(f"{CHART} .cartesianlayer")).to_have_count(9)
    assert "Slider" not in " ".join(page.locator(".legendtext").all_text_contents())
    assert faults(page) == []


ACCENT = "rgb(224, 69, 123)"


def saved_svg(page):
    page.wait_for_function(FITTED)
    text = download(page, page.get_by_role("button", name="SVG").first).read_text("utf-8")
    return text, ElementTree.fromstring(text)


def words(svg):
    return ["".join(element.itertext()) for element in svg.findall(".//{*}text")]


def test_a_saved_figure_is_white_has_no_slider_marks_and_is_the_same_from_a_phone(server, page):
    page.emulate_media(color_scheme="dark")
    page.goto(server.url + "heatmap?show=effect")
    figure(page)
    settle(page)
    click_cell(page, 0.4, 100, "N = 100, r = 0.4")
    expect(page.locator(".legend").first).to_contain_text("Clicked")
    settle(page)
    assert ACCENT in page.locator(CHART).first.inner_html()

    text, svg = saved_svg(page)
    assert svg.get("width") == "700"
    assert "fill: rgb(255, 255, 255); fill-opacity: 1" in svg.find("{*}rect").get("style")
    assert all("fill: rgb(26, 26, 26)" in element.get("style") for element in svg.findall(".//{*}text"))
    assert ACCENT not in text
    assert not {"Sliders", "Clicked"} & set(words(svg))
    assert "Simulated data" in text
    png = download(page, page.get_by_role("button", name="PNG", exact=True).first).read_bytes()
    assert struct.unpack(">II", png[16:24]) == (2800, 4 * int(svg.get("height")))
    expect(page.locator(".legend").first).to_contain_text("Sliders")

    page.set_viewport_size(dict(width=390, height=800))
    page.wait_for_function(f"document.querySelector('{CHART}').data[0].colorbar.orientation === 'h'")
    _, from_phone = saved_svg(page)
    assert (from_phone.attrib, sorted(words(from_phone))) == (svg.attrib, sorted(words(svg)))
    assert faults(page) == []
