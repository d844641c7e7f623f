"""What a page offers its browser, and the server's answers."""

import asyncio
import gc
import html
import json
import re
from contextlib import ExitStack
from dataclasses import replace

import pytest
from support.app import charts, said, tachograms, upload, visit

from hrv_core._base import Cache
from hrv_ui.frame import ahead, live
from hrv_ui.frame.spare_time import SpareTime


@pytest.fixture(autouse=True)
def computed(monkeypatch):
    """The stops whose frames were begun, on a server with no other visitors and no hurry."""
    begun, frame = [], ahead.frame

    def noted(results, analysis, parameter, stop, stops):
        begun.append(stop)
        return frame(results, analysis, parameter, stop, stops)

    monkeypatch.setattr(ahead, "frame", noted)
    monkeypatch.setattr(ahead, "_SHARED", Cache(10**7))
    monkeypatch.setattr(ahead, "_BATCH_S", 600)
    monkeypatch.setattr(ahead, "SPARE_TIME", SpareTime(lambda: 0.0, lambda: 0.0))
    return begun


def offered(app):
    found = (re.search('data-hrv-offer="([^"]*)"', each.proto.body) for each in app.get("html"))
    return next((json.loads(html.unescape(match[1])) for match in found if match), None)


def slider(app, key):
    return next(each for each in offered(app)["sliders"] if each["key"] == key)


def request(app, key, wanted):
    return dict(token=offered(app)["token"], reel=slider(app, key)["reel"], wanted=wanted)


def send(body):
    reply = asyncio.run(ahead.answer(body if isinstance(body, bytes) else json.dumps(body).encode()))
    return reply and json.loads(reply)


def frames(app, key, wanted):
    return {int(stop): frame for stop, frame in send(request(app, key, wanted))["frames"].items()}


@pytest.mark.parametrize(
    ("page", "link", "keys"),
    [
        ("start", {}, "r_sd N m scale"),
        ("groups", dict(measure="sdnn"), "N"),
        ("groups", dict(measure="fuzzymen", r_unit="ms", r_f="30"), "r_ms n r_f_ms n_f N m scale"),
        ("groups", dict(r="0.003", N="777", scale="25"), "r_sd N m scale"),
        ("recording", dict(recording_view="counting"), "r_sd n N m scale"),
    ],
)
def test_the_offer_describes_each_slider_as_the_sidebar_draws_it(page, link, keys):
    app = visit(page, **link)
    assert [each["key"] for each in offered(app)["sliders"]] == keys.split()
    for each in offered(app)["sliders"]:
        if each["key"] == "N":
            widget = app.select_slider(key="N")
            assert [label.removeprefix("N = ") for label in each["labels"][:-1]] == widget.options[:-1]
            assert each["labels"][each["at"]] == f"N = {widget.value:,}"
            continue
        widget = app.slider(key=each["key"])
        reachable = [
            widget.min + k * widget.step for k in range(int((widget.max - widget.min) / widget.step + 1e-6) + 1)
        ]
        assert each["stops"] == pytest.approx(reachable)
        assert each["stops"][each["at"]] == widget.value


@pytest.mark.parametrize(("page", "link"), [("data", {}), ("recording", {}), ("survival", dict(view="sets"))])
def test_other_pages_offer_nothing(page, link):
    assert offered(visit(page, **link)) is None


def test_frames_come_in_the_order_asked_and_hold_the_page_at_that_stop(computed):
    app = visit("survival", N="300")
    found = frames(app, "r_sd", [20, 18, 60])
    assert computed == [0.21, 0.19, 0.61]
    app.slider(key="r_sd").set_value(0.61).run()
    parts = found[60]["parts"]
    assert all(part["sentence"] in said(app.markdown) for part in parts.values())
    assert [parts[name]["figure"]["data"] for name in ("kaplan-meier", "cut-offs")] == [c["data"] for c in charts(app)]


def test_a_reel_outlasts_a_move_of_its_own_slider_and_nothing_else():
    app = visit("groups", N="200")
    r, m = slider(app, "r_sd")["reel"], slider(app, "m")["reel"]
    outdated = request(app, "m", [0])
    app.slider(key="r_sd").set_value(0.3).run()
    assert slider(app, "r_sd")["reel"] == r
    assert slider(app, "m")["reel"] != m
    assert send(outdated)["frames"] == {}
    assert slider(visit("survival", app), "r_sd")["reel"] != r


def test_visitors_share_the_frames_of_public_data_even_on_a_busy_host(computed):
    first, second, other_seed = (
        visit("groups", N="200"),
        visit("groups", N="200", r="0.5"),
        visit("groups", N="200", seed="2"),
    )
    own = frames(first, "r_sd", [30])
    with ahead.SPARE_TIME.real_request("someone else"):
        assert frames(second, "r_sd", [31, 30]) == own
        assert frames(other_seed, "r_sd", [30]) == {}
    assert computed == [0.31]


def test_frames_of_uploads_stay_with_their_owner():
    apps = [visit("data"), visit("data")]
    for app, files in zip(apps, (tachograms(2), {"p0.txt": tachograms(3)["p2.txt"]}), strict=True):
        upload(app, "RR intervals", files)
        visit("recording", app, recording_view="counting")
    assert frames(apps[0], "m", [0]) != frames(apps[1], "m", [0])
    assert ahead._SHARED.nbytes == 0
    assert send(request(apps[0], "m", [0]) | dict(token=offered(apps[1])["token"]))["frames"] == {}


def test_an_edit_of_public_data_gives_frames_of_its_own():
    app = visit("groups", N="200")
    before, reel = frames(app, "m", [0]), slider(app, "m")["reel"]
    source, dataset = app.session_state["datasets"]["simulated"]
    regrouped = dict.fromkeys(dataset.cohort.names[:9], "Private")
    app.session_state["datasets"]["simulated"] = source, replace(dataset, regrouped=regrouped)
    app.run()
    assert slider(app, "m")["reel"] != reel
    assert "Private" in json.dumps(frames(app, "m", [0]))
    assert frames(visit("groups", N="200"), "m", [0]) == before


@pytest.mark.parametrize("cause", ["a real request", "a newer request", "a new page"])
def test_work_stops_within_a_frame(monkeypatch, computed, cause):
    app = visit("groups", N="200")
    own, noted = app.session_state["offer"], ahead.frame
    with ExitStack() as meanwhile:

        def interrupted(*arguments):
            if len(computed) == 1 and cause == "a real request":
                meanwhile.enter_context(ahead.SPARE_TIME.real_request("someone else"))
            elif len(computed) == 1 and cause == "a newer request":
                own.requests += 1
            elif len(computed) == 1:
                own.reels = {}
            return noted(*arguments)

        monkeypatch.setattr(ahead, "frame", interrupted)
        assert list(frames(app, "m", [0, 5, 6])) == [0]
    assert computed == [1, 6]


def test_a_heavy_stop_has_no_frame_and_one_without_a_result_says_why():
    app = visit("groups", measure="fuzzymen", N="200", detrend="500", m="7", n="30")
    assert frames(app, "N", [len(slider(app, "N")["stops"]) - 1]).popitem()[1] is None
    app = visit("groups", N="50")
    assert "No test is possible" in frames(app, "scale", [19])[19]["parts"]["comparison"]["problem"]


def test_longer_windows_have_frames_only_while_they_leave_room_in_the_cache(monkeypatch):
    monkeypatch.setattr(ahead, "_MOST_INTERVALS", 120 * 150)  # the simulated cohort at N = 150
    found = frames(visit("groups", N="250"), "N", [2, 3, 5])
    assert {stop: frame is not None for stop, frame in found.items()} == {2: True, 3: True, 5: False}
    found = frames(visit("groups", N="100", seed="3"), "N", [2, 3])
    assert {stop: frame is not None for stop, frame in found.items()} == {2: True, 3: False}


def test_the_teaching_view_keeps_its_template_while_r_moves():
    app = visit("recording", recording_view="counting")
    shown = charts(app)[0]["layout"]["meta"]["title"]
    titles = {
        frame["parts"]["matches"]["figure"]["layout"]["meta"]["title"]
        for frame in frames(app, "r_sd", [4, 90]).values()
    }
    assert titles == {shown}


def test_an_offer_ends_with_its_session_and_odd_requests_get_nothing(computed):
    own = ahead.Offer()
    good = dict(token=own.token, reel="x", wanted=[0])
    assert send(good)["frames"] == {}
    for body in (
        b"",
        b"\xff",
        b"[" * 10_000,
        [],
        good | dict(token="guess"),
        good | dict(wanted=3),
        good | dict(reel=[]),
    ):
        assert send(body) is None
    del own
    gc.collect()
    assert send(good) is None
    assert list(frames(visit("groups", N="200"), "m", [-1, 7, 10**30, 1.5, True, None, "0", 2])) == [2]
    assert computed == [3]


def test_a_download_comes_before_frames_each_time_that_it_is_made():
    make = live.as_real_request(lambda: ahead.SPARE_TIME.wait_s("someone else") > 0)
    assert [make(), make()] == [True, True]
    assert ahead.SPARE_TIME.wait_s("someone else") == 0
