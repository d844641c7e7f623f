"""The figure follows a slider while it is held."""

from types import SimpleNamespace

import pytest
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from benchmarks.browser import CHART, drag, figure, frame_ms, place_on, redraw_ms, release_ms, settle, slider

R = "Tolerance r"
FRAMES = "**/_hrv/frames"

# All that a reader can see of the results, but for the axes' ranges and the colour scale, which a drag holds still.
SEEN = """() => ({
    charts: [...document.querySelectorAll('.js-plotly-plot')].map(({ data, layout }) => ({
        title: layout.meta.title + layout.meta.subtitle,
        shapes: layout.shapes ?? [],
        labels: (layout.annotations ?? []).map(each => each.text),
        traces: data.map(({ name, x, y, z, text, error_x, error_y }) => ({ name, x, y, z, text, error_x, error_y })),
    })),
    texts: [...document.querySelectorAll('[class*=st-key-sentence_], [class*=st-key-hint_], [class*=st-key-record_]')]
        .map(each => each.innerText.trim()),
})"""
STAGE = """() => [...document.querySelectorAll('.js-plotly-plot')].map(plot => {
    const { xaxis, yaxis, _size } = plot._fullLayout;
    return [xaxis.range, yaxis.range, _size.t, _size.h, plot.getBoundingClientRect().top, plot._fullData[0].zmin];
})"""
OPACITY = "plot => getComputedStyle(plot.closest('[data-testid=stElementContainer]')).opacity"


def arrive(page, server, link, height=2200):
    page.set_viewport_size(dict(width=1366, height=height))  # charts out of view do not follow
    page.goto(server.url + link)
    figure(page)
    settle(page)


def point_at(page, label, key):
    slider(page, label).hover()
    page.wait_for_function(f"hrvLive.isReady('{key}')")


def state(page, name):
    page.wait_for_function(f"(document.documentElement.dataset.hrvLive ?? '') === '{name}'")


@pytest.mark.parametrize(
    ("link", "label", "key", "places"),
    [
        ("", R, "r_sd", (0.7, 0.3)),
        ("groups?measure=fuzzyen&r=0.205&N=777", "Fuzzy exponent n", "n", (0.9, 0.4)),
        ("heatmap?x=r&y=m&r_range=0.2_0.24&m_range=1_2", "Beats analysed N", "N", (0, 0.1)),
        ("survival", R, "r_sd", (0.03, 0.6)),
        ("survival?view=search&N_range=100_300", "Time scale", "scale", (0.5, 0.1)),
        ("recording?recording_view=counting", R, "r_sd", (0.05, 0.45)),
    ],
)
def test_a_frame_is_the_page_after_release_and_the_axes_stay_still(server, page, link, label, key, places):
    arrive(page, server, link)
    before = page.evaluate(SEEN)
    point_at(page, label, key)
    drag(page, label, places[0])
    state(page, "frame")
    first, stage = page.evaluate(SEEN), page.evaluate(STAGE)
    frame_ms(page, label, places[1])
    held = page.evaluate(SEEN)
    assert page.evaluate(STAGE) == stage
    assert before["charts"] != first["charts"] != held["charts"]
    assert first["texts"] != held["texts"]
    assert set(page.locator(CHART).evaluate_all(f"plots => plots.map({OPACITY})")) == {"1"}
    release_ms(page)
    settle(page)
    assert page.evaluate(SEEN) == held
    assert not page.evaluate("document.querySelector('.js-plotly-plot').layout.meta.least")


def test_keys_and_a_finger_move_it_too_and_a_slider_put_back_restores_the_page(server, page):
    arrive(page, server, "groups?N=200")
    before, stage = page.evaluate(SEEN), page.evaluate(STAGE)
    point_at(page, R, "r_sd")
    start, low = place_on(page, R, 0.19), place_on(page, R, 0.01)
    finger = page.context.new_cdp_session(page)

    def touch(kind, *points):
        finger.send("Input.dispatchTouchEvent", dict(type=kind, touchPoints=[dict(x=x, y=y) for x, y in points]))

    touch("touchStart", start)
    touch("touchMove", low)
    expect(page.locator(".hrv-banner")).to_contain_text("ApEn says little about the heart")
    assert "r = 0.02 σ" in figure(page)
    touch("touchMove", start)
    expect(page.locator(".hrv-banner")).to_contain_text("r = 0.2 σ")
    touch("touchEnd")
    state(page, "")
    assert (page.evaluate(SEEN), page.evaluate(STAGE)) == (before, stage)

    # The server never hears of these presses, so only a frame can show them.
    page.evaluate("WebSocket.prototype.send = () => {}")
    slider(page, R).get_by_role("slider").focus()
    for _ in range(3):
        page.keyboard.press("ArrowRight")
    expect(page.locator(".gtitle").first).to_contain_text("r = 0.23 σ")
    expect(page.locator(".hrv-banner")).to_contain_text("r = 0.23 σ has not reached the server")
    assert float(page.locator(CHART).first.evaluate(OPACITY)) < 0.3


def test_frames_of_the_last_measure_are_not_shown_while_the_next_is_on_its_way(server, page):
    relay = SimpleNamespace(slows=False, late=None)

    def connect(socket):
        def pass_on(message):
            if relay.late is not None:
                relay.late.append(message)
                return
            socket.send(message)
            if relay.slows and ForwardMsg.FromString(message).session_status_changed.script_is_running:
                relay.late = []

        relay.socket = socket
        socket.connect_to_server().on_message(pass_on)

    page.route_web_socket("**/_stcore/stream", connect)
    arrive(page, server, "groups?N=200")
    point_at(page, R, "r_sd")
    relay.slows = True
    page.get_by_role("combobox", name="Measure").click()
    page.get_by_role("option", name="SampEn").click()
    page.wait_for_selector("[data-test-script-state=running]")
    drag(page, R, 0.5)
    expect(page.locator(".hrv-banner")).to_contain_text("computing…", timeout=10_000)
    while relay.late:
        relay.socket.send(relay.late.pop(0))
    relay.slows, relay.late = False, None
    expect(page.locator(".gtitle").first).to_contain_text("SampEn of each recordingSimulated data · r = 0.5")


def test_a_figure_without_its_frame_is_greyed_and_the_page_still_follows_on_release(server, page):
    page.route(FRAMES, lambda route: route.abort())
    arrive(page, server, "survival")
    drag(page, R, 0.5)
    expect(page.locator(".hrv-banner")).to_contain_text("let go to compute it")
    assert "r = 0.2 σ" in figure(page)
    assert float(page.locator(CHART).first.evaluate(OPACITY)) < 0.3
    assert float(page.locator(".st-key-sentence_kaplan-meier p").evaluate(OPACITY)) < 0.3
    release_ms(page)
    assert "r = 0.2 σ" not in figure(page)
    assert page.locator(CHART).first.evaluate(OPACITY) == "1"


def test_the_pages_work_without_the_script(server, page):
    page.add_init_script("Object.defineProperty(window, 'hrvLive', { get() { throw new Error('broken'); } })")
    arrive(page, server, "groups?N=200")
    redraw_ms(page, R, 0.5)
    assert "r = 0.2 σ" not in figure(page)
    assert page.locator(".hrv-banner").count() == 0
