"""Links, sliders and clicks."""

import re

from playwright.sync_api import expect
from support.pointer import click_cell, go_to

from benchmarks.browser import (
    CHART,
    drag,
    figure,
    redraw_ms,
    settle,
)


def test_a_deep_link_has_its_settings_and_they_survive_page_changes(server, page):
    page.goto(server.url + "survival?measure=fuzzyen&n=3&N=500")
    assert "n = 3, N = 500" in figure(page)
    settle(page)
    redraw_ms(page, "Fuzzy exponent n", 0)
    go_to(page, "Flip-flop", "FuzzyEn against r")
    assert "n = 1, N = 500" in figure(page)
    before = figure(page)
    page.reload()
    assert figure(page) == before


def test_real_records_load_in_one_click_and_the_figures_follow_the_sliders(data, server, page):
    page.goto(server.url)
    page.get_by_role("button", name="Load 188 real recordings").click()
    expect(page.locator(CHART)).to_contain_text("Healthy (n = 111)")
    labels = "Tolerance r", "Beats analysed N", "Template length m"
    # The heatmap's ring has to stay on its grid, or N would move nothing.
    pages = ("Heatmap", "ApEn: ", (0.36, 0.32, 0.46)), ("Flip-flop", "ApEn against r", (0.3, 0.2, 0.34))
    for title, chart, places in pages:
        go_to(page, title, chart)
        for label, place in zip(labels, places, strict=True):
            before = figure(page)
            redraw_ms(page, label, place)
            settle(page)
            assert figure(page) != before


def test_clicking_a_cell_shows_it_and_moves_the_sliders(server, page):
    page.goto(server.url + "heatmap")
    figure(page)
    settle(page)
    click_cell(page, 0.4, 100, "N = 100, r = 0.4")
    expect(page.locator(".gtitle").nth(1)).to_contain_text("r = 0.4 σ, N = 100")
    page.get_by_role("button", name="Move the sliders here").click()
    page.wait_for_url("**r=0.4&N=100*")


def test_slow_work_shows_progress_and_a_newer_move_supersedes_it(server, page):
    # A busy server is slow to send the slider's code, so the browser gets it beforehand.
    page.goto(server.url + "flip_flop")
    figure(page)
    settle(page)
    page.goto(server.url + "flip_flop?measure=fuzzymen&N=all&detrend=500&m=7&n=30")  # minutes of work
    expect(page.get_by_role("progressbar").first).to_be_visible()
    drag(page, "Beats analysed N", 0.02)
    page.mouse.up()
    assert "N = 100" in figure(page)


def test_controls_that_were_hidden_open_on_the_settings(server, page):
    page.goto(server.url + "heatmap?test=welch&r_range=0.1_0.3&beats=nn")
    figure(page)
    settle(page)
    redraw_ms(page, "Template length m", 0.34)
    settle(page)
    page.get_by_text("Beats and window").click()
    expect(page.get_by_role("combobox", name="Beat rule")).to_have_value("Normal beats only", timeout=10_000)
    page.get_by_role("button", name="Axes and test").click()
    expect(page.get_by_role("combobox", name="Test")).to_have_value(re.compile("Welch"), timeout=10_000)
    expect(page.get_by_role("group", name="Range of r")).to_contain_text("0.3", timeout=10_000)


def test_a_fold_is_drawn_once_opened_and_stays_open_under_a_new_label(server, page):
    page.goto(server.url + "groups?subgroup=%5B%22True+vagal+tone%22%2C%22between%22%2C%5B-9.0%2C9.0%5D%5D&N=200")
    figure(page)
    settle(page)
    sidebar = page.locator("[data-testid=stSidebar]")
    assert sidebar.get_by_text("Filter on").count() == 0
    sidebar.get_by_text("Subgroup (active)").click()
    remove = sidebar.locator(".st-key-remove_0 button:visible")
    expect(remove).to_be_visible()
    settle(page)
    remove.click()
    expect(sidebar.get_by_text("Subgroup", exact=True)).to_be_visible()
    settle(page)
    expect(sidebar.get_by_role("combobox", name="Filter on")).to_be_visible(timeout=10_000)


def test_the_template_slider_keeps_its_value_when_its_range_changes(server, page):
    page.goto(server.url + "recording?recording_view=counting&template=40")
    figure(page)
    settle(page)
    redraw_ms(page, "Beats analysed N", 0.3)
    settle(page)
    assert "Template 40 " in figure(page)
    expect(page.get_by_role("slider", name="Template, by its first beat")).to_have_attribute("aria-valuetext", "40")


def test_controls_that_load_late_show_the_settings_and_leave_them_alone(server, page):
    held = []
    page.route(re.compile(r"/static/js/(Slider|NumberInput)\."), lambda route: held.append(route))
    page.goto(server.url + "data?m=3&seed=7")
    settle(page)
    page.get_by_role("tab", name="Upload").click()
    settle(page)
    assert held
    for route in held:
        route.continue_()
    sidebar = page.locator("[data-testid=stSidebar]")
    slider = sidebar.locator("[data-testid=stSlider]", has_text="Template length m")
    expect(slider.locator("[data-testid=stSliderThumbValue]")).to_have_text("3")
    go_to(page, "Flip-flop", "N = 1,000, m = 3")
    assert "seed=7" in page.url
