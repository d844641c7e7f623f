"""The sidebar that every page shares."""

import datetime

import streamlit as st

from hrv_core._analysis import axis_title
from hrv_core._measures import MEASURES, UNITS, parameters_of
from hrv_core._settings import (
    BEAT_RULES,
    COHORTS,
    CORRECTIONS,
    LABELS,
    MOST_WINDOWS,
    PRESETS,
    WINDOWS,
    Settings,
    few_points_text,
)
from hrv_core._views import sliders_of, stops_of
from hrv_ui.frame import controls, datasets, design, navigation, saving, state, subgroup

_HELP = {
    "preset": (
        "A paper's parameters and its rules for the beats. The 2014 paper asks for N above 200 with 0.2 σ, and above "
        "1,000 with r_Chon. Costa's needs recordings of several hours."
    ),
    "r": "How close two runs of beats must be to count as alike.",
    "n": (
        "How sharply likeness falls off with distance. A large n approaches a hard threshold. In FuzzyMEn this is n_L."
    ),
    "n_f": "The exponent of FuzzyMEn's global term, which compares runs of beats without removing their means.",
    "N": "The number of intervals in the window. A shorter recording is left out.",
    "m": "The number of beats in a run. Entropy asks whether alike runs stay alike for one beat more.",
    "scale": (
        "Multiscale entropy: so many intervals are averaged into each point before runs are compared. 1 looks from "
        "beat to beat, and larger scales at slower changes. The tolerance stays that of scale 1."
    ),
    "r_unit": "σ is the SD of the window. r_Chon is a formula for the r at which ApEn peaks, and needs m of 2 or more.",
}
_WHOLE = "All"


def _apply_preset(name: str | None) -> None:
    if name:
        state.change(**PRESETS[name].values)


def _cohort(settings: Settings) -> None:
    offered = [kind for kind in COHORTS if kind in ("simulated", "mayer", settings.cohort) or datasets.held(kind)]
    choose = controls.bound("cohort", settings.cohort, lambda kind: datasets.choose(cohort=kind))
    st.selectbox("Cohort", offered, format_func=COHORTS.__getitem__, **choose)


def _preset(settings: Settings) -> None:
    fitting = next((name for name, preset in PRESETS.items() if preset.fits(settings)), None)
    st.selectbox(
        "Preset",
        list(PRESETS),
        index=None,
        format_func=lambda name: PRESETS[name].label,
        placeholder="Your own settings",
        help=_HELP["preset"],
        **controls.bound("preset", fitting, _apply_preset),
    )


def _set_length(stop: int | str) -> None:
    state.change(N=None if stop == _WHOLE else stop)


def _length(settings: Settings) -> None:
    stops = [stop or _WHOLE for stop in stops_of("N", settings)]
    change = controls.bound("N", settings.N or _WHOLE, _set_length)
    st.select_slider(
        LABELS["N"], stops, format_func=lambda n: n if n == _WHOLE else f"{n:,}", help=_HELP["N"], **change
    )


def _parameters(settings: Settings, used: list[str]) -> None:
    if "r" in used:
        controls.select("r_unit", "Unit of r", {name: unit.label for name, unit in UNITS.items()}, help=_HELP["r_unit"])
        if settings.r_unit == "chon_s":
            st.caption(
                "That the Mayer papers took r_Chon as seconds is inferred from their figures. They do not say so."
            )
        controls.parameter_slider("r", axis_title("r", settings.r_unit), help=_HELP["r"])
    if "n" in used:
        controls.parameter_slider("n", help=_HELP["n"])
    _length(settings)
    if "scale" in used:
        controls.parameter_slider("scale", help=_HELP["scale"])
        if settings.N and (warning := few_points_text(settings.N, settings.scale)):
            st.caption(f":orange[:material/warning:] {warning}")
    if "m" in used:
        controls.parameter_slider("m", help=_HELP["m"])
    if "n_f" in used:
        controls.parameter_slider("n_f", help=_HELP["n_f"])
        tied = controls.bound("tied", settings.r_f is None, lambda on: state.change(r_f=None if on else settings.r))
        st.toggle("Global tolerance r_F follows r", **tied)
    if "r_f" in used:
        controls.parameter_slider("r_f", axis_title("r_f", settings.r_unit))


def _set_clock(time: datetime.time | None) -> None:
    if time:
        state.change(clock_h=time.hour + time.minute / 60)


def _several_windows(settings: Settings) -> None:
    about = (
        "Cuts the recording, or the stretch chosen above, into so many equal parts with a window in each. Their mean "
        "is steadier than one window."
    )
    st.number_input("Number of windows", 1, MOST_WINDOWS, help=about, **controls.setting("windows"))
    if settings.windows > 1:
        parts = range(settings.windows + 1)
        chosen = controls.setting("part", settings.part if settings.part in parts else 0)
        st.selectbox("Use", parts, format_func=lambda part: f"Window {part}" if part else "Their mean", **chosen)


def _preparation(settings: Settings) -> None:
    controls.select(
        "beats", "Beat rule", BEAT_RULES, help="Normal beats only keeps intervals with a normal beat at both ends."
    )
    with st.container(horizontal=True, wrap=False):
        st.number_input("From (ms)", 0, 100_000_000, step=50, **controls.setting("shortest_ms"))
        about = "The plausible range. Intervals outside it are dropped."
        st.number_input("To (ms)", 1, 100_000_000, step=100, help=about, **controls.setting("longest_ms"))
    about = "Ectopic, missed and extra beats: by their labels or, in a file without any, by a detector."
    controls.select("correction", "Artefacts", CORRECTIONS, help=about)
    about = "Takes slow trends out by smoothness priors, as Kubios does. 0 is off, and 500 is usual."
    st.number_input("Detrending λ", 0.0, 1e5, step=100.0, format="%g", help=about, **controls.setting("detrend"))
    controls.select("window", "Window", WINDOWS)
    if settings.window == "offset":
        st.number_input("Intervals skipped", 0, 2_000_000, step=100, **controls.setting("offset"))
    if settings.window == "clock":
        hour, minute = divmod(round(settings.clock_h * 60) % 1440, 60)
        change = controls.bound("clock", datetime.time(hour, minute), _set_clock)
        st.time_input("Time of day", help="The 2016 paper used 18:00. Not every recording has a clock time.", **change)
    if settings.N:
        _several_windows(settings)
    about = "Moves each interval at random by up to half a sample. An answer that then changes rests on the sampling."
    st.toggle("Dither the intervals", help=about, **controls.setting("dither"))


def _more(used: set[str]) -> None:
    if "c" in used:
        about = "c in exp(-c·(d/r)ⁿ): 1 in the 2014 paper, 0.69 in the 2016 paper."
        st.number_input("Membership factor c", 0.01, 100.0, step=0.01, help=about, **controls.setting("c"))
    about = "Fixes the simulated cohort, the permutations and the resamples."
    st.number_input("Seed", 0, 2**31, help=about, **controls.setting("seed"))


def draw() -> None:
    settings, dataset = state.settings(), datasets.current()
    shown = navigation.open_results()
    used = set() if shown.own_parameters else parameters_of(shown.measures(settings))
    with st.sidebar:
        _cohort(settings)
        if not shown.own_parameters:
            _preset(settings)
            controls.select("measure", "Measure", {name: f"{m.label}: {m.title}" for name, m in MEASURES.items()})
            _parameters(settings, sliders_of(shown, settings))
        if dataset:
            design.persons(dataset.cohort)
        controls.sidebar_fold("Beats and window", lambda: _preparation(settings))
        label = "Subgroup (active)" if settings.subgroup else "Subgroup"
        controls.sidebar_fold(label, lambda: subgroup.draw(dataset), "subgroup_open")
        controls.sidebar_fold("More", lambda: _more(used))
        if dataset:
            saving.buttons(dataset, navigation.open_view().address)
