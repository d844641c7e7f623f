"""The cohorts that a visitor has loaded. They live in that visitor's session, and in memory only."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from hrv_core._analysis import Analysis
from hrv_core._base import Cache, InputError
from hrv_core._datasets import Dataset
from hrv_core._export import Saved, mismatches, restore
from hrv_core._physionet import RANGES_IGNORED, Consent, Download
from hrv_core._settings import MUSIC_COHORTS, Settings
from hrv_ui import _internals
from hrv_ui.frame import hosting, public, reopening, standard, state, suiting
from hrv_ui.frame.progress import Bar
from hrv_ui.frame.text import plain

_RESULTS = Cache(max_bytes=96_000_000, scratch_bytes=80_000_000)
# A class keeps replacing its values, which leaves as much again in holes. Its cohorts are smaller, too.
_HOSTED_RESULTS = Cache(max_bytes=40_000_000, scratch_bytes=28_000_000)

_OF_A_COHORT = (
    *("records", "files", "subgroup", "covariates", "groups", "pair", "first", "second", "recording", "hours", "by"),
    *("order", "compare", "against", "adjust", "adjust_grid", "paired", "average", "stress", "endpoint"),
)
_STALE = "to be loaded again"


def _store() -> dict[str, tuple[Any, Dataset]]:
    """For each kind of cohort, what it was loaded from and the result."""
    store: dict[str, tuple[Any, Dataset]] = st.session_state.setdefault("datasets", {})
    return store


def _source(settings: Settings) -> Any:
    return {"simulated": settings.seed, "physionet": settings.records}.get(settings.cohort)


def held(kind: str) -> Dataset | None:
    return _store().get(kind, (None, None))[1]


def opened() -> Saved | None:
    return reopening.opened()


def open_saved(saved: Saved | None) -> None:
    reopening.wait_for(saved)
    if saved:
        state.adopt(saved.settings)
        standard.leave_alone(saved.settings.cohort)
        if saved.settings.cohort != "upload" and (dataset := held(saved.settings.cohort)):
            _store()[saved.settings.cohort] = _STALE, dataset


def _put(settings: Settings, dataset: Dataset) -> None:
    if (saved := opened()) and saved.settings.cohort == settings.cohort:
        saved = reopening.follow_records(saved, dataset)
        dataset = restore(saved, dataset)
        if not mismatches(saved, dataset):
            dataset = reopening.with_notice(dataset)
            open_saved(None)
            st.session_state["reopened"] = saved.page
    _store()[settings.cohort] = _source(settings), dataset


def keep(dataset: Dataset, settings: Settings) -> None:
    """Store a newly loaded cohort. The subject table and group edits carry over."""
    _put(settings, dataset.with_additions_of(held(settings.cohort)))


def put_amended(dataset: Dataset) -> None:
    """If that changes which groups there are, they get their order anew, unless a saved analysis brings its own."""
    settings, is_saved = state.settings(), opened() is not None
    before = _store()[settings.cohort][1].cohort.groups
    _put(settings, dataset)
    if not is_saved and set(dataset.cohort.groups) != set(before):
        suiting.fit_groups(dataset.cohort)


def amend(**changes: Any) -> None:
    put_amended(replace(_store()[state.settings().cohort][1], **changes))


def _at_hand(settings: Settings) -> Dataset:
    if settings.cohort == "simulated":
        return public.simulated(settings.seed)
    return public.from_physionet(settings, hosting.most_records(), leads=reopening.leads())


def current() -> Dataset | None:
    """The settings' cohort, as far as it can be had without the network."""
    settings = state.settings()
    is_held = settings.cohort in _store() and _store()[settings.cohort][0] == _source(settings)
    if not is_held:
        if settings.cohort == "upload":
            return None
        try:
            with st.spinner("Loading the recordings…"):
                keep(_at_hand(settings), settings)
        except InputError as error:
            state.adopt(settings.changed(cohort="simulated", records=()), f"{error} The simulated cohort is used.")
            return current()
    dataset = held(settings.cohort)
    return dataset if dataset and dataset.loaded.members else None


def fetched(settings: Settings, with_ecg: bool = False) -> Dataset:
    """The settings' simulated or PhysioNet cohort, downloaded as far as needed. It may be empty, if its ECG waits."""
    if settings.cohort == "simulated":
        return public.simulated(settings.seed)
    notice, bar = st.empty(), Bar("Downloading from PhysioNet…")

    def tell(sentence: str) -> None:
        if sentence == RANGES_IGNORED:
            st.session_state["download_cost"] = [sentence]  # for the page that follows, too
            notice.warning(f"{plain(sentence)} Press any control to stop. What has arrived is kept.")
        else:
            notice.caption(plain(sentence))

    consent = Consent(tell, hosting.most_signal_bytes()) if with_ecg else None
    with st.spinner("Fetching the recordings…"):
        dataset = public.from_physionet(settings, hosting.most_records(), bar, consent, reopening.leads())
    bar.clear()
    notice.empty()
    if not dataset.waiting:
        dataset.require_recordings()
    return dataset


def _suit_lengths() -> None:
    if dataset := current():
        suiting.without_fitted_lengths()
        suiting.fit_lengths(analysis_of(dataset, state.settings().changed(subgroup=(), average=False)))


def _suit() -> None:
    """N is fitted last, to the intervals that the beat rule leaves."""
    if dataset := current():
        standard.give([member.recording.follows_beat_rule for member in dataset.cohort.members])
        _suit_lengths()
    elif state.settings().cohort in ("mayer", *MUSIC_COHORTS):  # yet to be downloaded
        standard.give([True])


def keep_all_beats() -> None:
    standard.undo()
    _suit_lengths()


def _are_the_links(files: Sequence[str]) -> bool:
    """Whether these first uploads are those that the open link asks for."""
    settings = state.settings()
    return settings.cohort == "upload" and (not settings.files or not set(settings.files).isdisjoint(files))


def start_on(dataset: Dataset, **selection: Any) -> None:
    """Switch to a newly loaded cohort, and set what suits it, unless a saved analysis brings its own settings."""
    is_saved, earlier = opened() is not None, held(selection["cohort"])
    was_current = state.settings().cohort == selection["cohort"]
    if selection["cohort"] == "upload" and not (earlier and earlier.loaded.members):
        if _are_the_links(selection["files"]):
            standard.leave_alone("upload")
        else:
            standard.begin_anew("upload")
    elif selection["cohort"] != "upload" and not was_current:
        standard.begin_anew(selection["cohort"])
    keep(dataset, state.settings().changed(**selection))
    standard.take_back()
    _switch(selection)
    if is_saved or not (loaded := current()):
        return
    _suit()
    if not (was_current and earlier and set(earlier.cohort.groups) == set(loaded.cohort.groups)):
        suiting.fit_groups(loaded.cohort)


def waiting_for(settings: Settings) -> Download | None:
    """The size of this cohort's ECG, if the last download brought nothing but that."""
    source, waiting = st.session_state.get("waiting_ecg", (None, None))
    return waiting if source == (settings.cohort, settings.records) else None


def download(selection: dict[str, Any], with_ecg: bool) -> None:
    """Fetch a PhysioNet cohort and switch to it. If nothing arrives, the visitor keeps the present one."""
    settings = state.settings().changed(**selection)
    dataset = fetched(settings, with_ecg)
    if not dataset.loaded.members:
        st.session_state["waiting_ecg"] = (settings.cohort, settings.records), dataset.waiting
        return
    st.session_state.pop("waiting_ecg", None)
    if settings == state.settings():  # a link's own data, whose settings stand
        keep(dataset, settings)
    else:
        start_on(dataset, **selection)
    st.rerun()


def _switch(selection: dict[str, Any]) -> None:
    """The settings that name the last cohort's recordings and columns are dropped."""
    settings, kind = state.settings(), selection["cohort"]
    if kind != settings.cohort:
        remembered = st.session_state.setdefault("sources", {})
        remembered[settings.cohort] = {
            name: getattr(settings, name) for name in ("records", "files", "order", "compare")
        }
        cleared = {name: getattr(Settings, name) for name in _OF_A_COHORT}
        selection = cleared | remembered.get(kind, {}) | selection
    state.change(**selection)


def choose(**selection: Any) -> None:
    """Switch to a cohort that needs no loading."""
    suiting.without_fitted_lengths()
    standard.take_back()
    _switch(selection)
    if selection["cohort"] == "mayer" or (selection["cohort"] != "simulated" and held(selection["cohort"])):
        _suit()


def _results_cache() -> Cache:
    """Results on public data are shared among visitors. Those on uploads are their owner's, within the same bound."""
    results = _HOSTED_RESULTS if hosting.is_shared() else _RESULTS
    if state.settings().cohort != "upload":
        return results
    return results.part_of(_internals.session_id())


def forget_results(sessions: Sequence[str], were_the_last: bool) -> None:
    """Of sessions that have ended."""
    for results in (_RESULTS, _HOSTED_RESULTS):
        for session in sessions:
            results.part_of(session).clear()
        if were_the_last:
            results.clear()


def analysis_of(dataset: Dataset, settings: Settings) -> Analysis:
    """The sidebar, the page and its downloads share one. It has no progress bar, as downloads run after the page."""
    last: Analysis | None = st.session_state.get("analysis")
    if last and last.whole is dataset.cohort and last.settings == settings:
        return last
    analysis = Analysis(dataset.cohort, settings, _results_cache(), limit_s=hosting.limit_s())
    st.session_state["analysis"] = analysis
    return analysis
