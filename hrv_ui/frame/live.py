"""Tells the browser which sliders the open page can follow while they are held. static/live.js does the following."""

import hashlib
import html
import json
import secrets
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from typing import Any
from weakref import WeakKeyDictionary

import streamlit as st

from hrv_core._analysis import Analysis, value_text
from hrv_core._data import Cohort
from hrv_core._settings import SYMBOLS, Settings
from hrv_core._views import SWEPT, Stop, sliders_of, stops_of
from hrv_ui import _internals
from hrv_ui.frame import ahead, controls, datasets, hosting, navigation

_PATH = "_hrv/frames"
# By the estimate. A stop that costs more is computed only on release.
_MOST_FRAME_S, _MOST_HOSTED_FRAME_S = 1.5, 0.4
_COHORT_NAMES: WeakKeyDictionary[Cohort, str] = WeakKeyDictionary()  # an edit makes a new cohort


def serve() -> None:
    """Once, as the server loads the dashboard."""
    _internals.answer_posts(_PATH, ahead.answer)


def _own_offer() -> ahead.Offer:
    if "offer" not in st.session_state:
        st.session_state["offer"] = ahead.Offer()
    found: ahead.Offer = st.session_state["offer"]
    return found


@contextmanager
def real_request() -> Iterator[None]:
    """Around a run of the app. Work ahead gives way to it, and what the last run offered is withdrawn."""
    own = _own_offer()
    own.reels = {}
    with ahead.SPARE_TIME.real_request(own.token):
        yield


def as_real_request(make: Callable[[], bytes]) -> Callable[[], bytes]:
    """For a download, which is made outside any run."""
    return ahead.SPARE_TIME.real_request(None)(make)


def _is_public(settings: Settings) -> bool:
    dataset = datasets.current()
    return dataset is not None and settings.cohort != "upload" and not dataset.has_additions


def _reel(analysis: Analysis, parameter: str, is_public: bool) -> tuple[str, ahead.Reel]:
    """With a name that lasts as long as its frames hold, so the browser keeps them when only this slider has moved."""
    stops = stops_of(parameter, analysis.settings)
    others = replace(analysis.settings, **{parameter: None})  # type: ignore[arg-type]
    content = navigation.open_view().address, parameter, others, stops
    cohort = _COHORT_NAMES.setdefault(analysis.whole, secrets.token_hex(8))
    name = hashlib.sha256(repr((cohort, content)).encode()).hexdigest()[:20]
    shared_as = (analysis.whole.digest, content) if is_public else None
    return name, ahead.Reel(navigation.open_results(), analysis, parameter, stops, shared_as)


@lru_cache(maxsize=32)
def _labels(parameter: str, stops: tuple[Stop, ...], r_unit: str) -> list[str]:
    return [f"{SYMBOLS[parameter]} = {value_text(parameter, stop, r_unit)}" for stop in stops]


def _described(name: str, reel: ahead.Reel, settings: Settings) -> dict[str, Any]:
    parameter, stops = reel.parameter, reel.stops
    ends = [0] if parameter == "N" else [0, len(stops) - 1]  # the longest windows are too slow to come early
    return dict(
        key=controls.slider_key(parameter),
        reel=name,
        stops=stops,
        labels=_labels(parameter, stops, settings.r_unit),
        at=stops.index(settings.value_of(parameter)),
        ends=ends,
    )


def offer(analysis: Analysis, held: Mapping[str, Any] | None = None) -> None:
    """Before the page's results. The page itself keeps the `held` settings when r or n moves."""
    results, settings = navigation.open_results(), analysis.settings
    if not results.live:
        return
    limit_s = min(analysis.limit_s, _MOST_HOSTED_FRAME_S if hosting.is_shared() else _MOST_FRAME_S)
    analysis, is_public = replace(analysis, progress=None, limit_s=limit_s), _is_public(settings)
    holding = analysis.changed(**held or {})
    own = _own_offer()
    sliders = sliders_of(results, settings)
    own.reels = dict(_reel(holding if name in SWEPT else analysis, name, is_public) for name in sliders)
    described = dict(
        token=own.token,
        path=_PATH,
        address=navigation.open_view().address,
        advice=results.while_dragging,
        sliders=[_described(name, reel, settings) for name, reel in own.reels.items()],
    )
    with st.container(key="live_offer"):
        st.html(f'<div data-hrv-offer="{html.escape(json.dumps(described, separators=(",", ":")))}"></div>')
