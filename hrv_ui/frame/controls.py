"""Widgets that show and change one setting. The settings are the truth, so a hidden widget loses nothing."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from hrv_core._settings import LABELS, range_setting, scale_of
from hrv_core._views import Tabs, link_value, span_with
from hrv_ui.frame import navigation, state

_CURRENT: Any = object()


def bound(key: str, value: Any, on_change: Callable[[Any], None], hidden: bool = False) -> dict[str, Any]:
    """The arguments that make a widget show `value` and report the user's changes.

    Sending an equal value would jerk a slider and slow the redraw. But a widget that is `hidden` behind a tab misses
    what is sent meanwhile, and would open on its default. So would one that the browser mounts only after a later run
    has replaced the first, and it would then report that default as the user's choice.
    """
    if hidden or navigation.is_arriving() or st.session_state.get(key, _CURRENT) != value:
        st.session_state[key] = value

    def report() -> None:
        navigation.note_use()
        on_change(st.session_state[key])

    return dict(key=key, on_change=report)


def popover(label: str) -> Any:
    """Draw in it only while it is `open`. Widgets that were drawn into a closed one would open on their defaults."""
    return st.popover(label, key=label, on_change="rerun")


def fold(
    label: str, draw: Callable[[], None], key: str = "", kind: Callable[..., Any] = st.expander, **more: Any
) -> None:
    """Drawn only while it is open, which makes each move quicker."""
    key = key or label
    if st.session_state.get(key):
        st.session_state[key] = True  # or a new label would close it
    place = kind(label, key=key, on_change="rerun", **more)
    if place.open:
        with place:
            draw()


def sidebar_fold(
    label: str, draw: Callable[[], None], key: str = "", kind: Callable[..., Any] = st.expander, **more: Any
) -> None:
    """Opening a `fold` starts a new run. Where the page follows no slider, that could throw away a long computation."""
    if navigation.open_results().live:
        fold(label, draw, key, kind, **more)
        return
    with kind(label, key=key or label, **more):
        draw()


def setting(name: str, value: Any = _CURRENT, key: str = "") -> dict[str, Any]:
    value = link_value(state.settings(), name) if value is _CURRENT else value
    return bound(key or name, value, lambda new: state.change(**{name: new}))


def _labels(options: Mapping[str, str] | Sequence[str]) -> Mapping[str, str]:
    return options if isinstance(options, Mapping) else {option: option for option in options}


def select(
    name: str, label: str, options: Mapping[str, str] | Sequence[str], value: Any = _CURRENT, **more: Any
) -> None:
    labels = _labels(options)
    st.selectbox(label, list(labels), format_func=labels.__getitem__, **setting(name, value), **more)


def tabs(label: str = "View", **more: Any) -> str:
    """Those that the open page declares. Returns the chosen one."""
    declared = navigation.open_view().shows
    assert isinstance(declared, Tabs)
    labels = {tab: results.label for tab, results in declared.options.items()}
    st.segmented_control(
        label, list(labels), format_func=labels.__getitem__, required=True, **setting(declared.setting), **more
    )
    return declared.chosen(state.settings())


def several(name: str, label: str, options: Sequence[str], value: Sequence[str], **more: Any) -> None:
    st.multiselect(label, options, **setting(name, [item for item in value if item in options]), **more)


def _slider(parameter: str, label: str, values: Sequence[float], arguments: dict[str, Any]) -> None:
    r_unit = state.settings().r_unit
    kind = int if parameter in ("N", "m", "scale") else float
    (low, high), step = span_with(parameter, r_unit, values), scale_of(parameter, r_unit).step
    st.slider(label, kind(low), kind(high), step=kind(step), format="%d" if kind is int else "%g", **arguments)


def slider_key(parameter: str) -> str:
    return f"{parameter}_{state.settings().r_unit}" if parameter in ("r", "r_f") else parameter


def parameter_slider(parameter: str, label: str = "", **more: Any) -> None:
    value, key = state.settings().value_of(parameter) or 0, slider_key(parameter)
    _slider(parameter, label or LABELS[parameter], [value], setting(parameter, value, key) | more)


def range_slider(parameter: str) -> None:
    settings, name = state.settings(), range_setting(parameter)
    label, span = f"Range of {name.removesuffix('_range')}", settings.span_of(parameter)
    _slider(parameter, label, span, setting(name, span, f"{name}_{settings.r_unit}"))
