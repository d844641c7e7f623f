"""The cohorts that a visitor has loaded. They live in that visitor's session, and in memory only."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import streamlit as st

from hrv_core._cache import Cache
from hrv_core._dataset import Dataset, physionet_dataset, simulated_dataset
from hrv_core._errors import InputError
from hrv_core._export.saved import Saved, differences, restore
from hrv_core._settings.settings import Settings
from hrv_ui import _hosting, _state
from hrv_ui._progress import Bar

_SHARED_RESULTS = Cache(max_bytes=96_000_000)
_OWN_RESULTS_BYTES = 48_000_000

_OF_A_COHORT = "records files subgroup covariates groups pair first second recording hours by".split()  # noqa: SIM905
_STALE = "to be loaded again"

_simulated = lru_cache(maxsize=2)(simulated_dataset)


def _store() -> dict[str, tuple[Any, Dataset]]:
    """For each kind of cohort, what it was loaded from and the result."""
    store: dict[str, tuple[Any, Dataset]] = st.session_state.setdefault("datasets", {})
    return store


def _source(settings: Settings) -> Any:
    return {"simulated": settings.seed, "physionet": settings.records}.get(settings.cohort)


def held(kind: str) -> Dataset | None:
    return _store().get(kind, (None, None))[1]


def opened() -> Saved | None:
    """A saved analysis that is still waiting for some of its data."""
    saved: Saved | None = st.session_state.get("opened")
    return saved if saved and saved.settings.cohort == _state.settings().cohort else None


def open_saved(saved: Saved | None) -> None:
    st.session_state["opened"] = saved
    if saved:
        _state.adopt(saved.settings)
        if saved.settings.cohort != "upload" and (dataset := held(saved.settings.cohort)):
            _store()[saved.settings.cohort] = _STALE, dataset


def _put(settings: Settings, dataset: Dataset) -> None:
    if (saved := opened()) and saved.settings.cohort == settings.cohort:
        dataset = restore(saved, dataset)
        if not differences(saved, dataset):
            open_saved(None)
            st.session_state["reopened"] = saved.page
    _store()[settings.cohort] = _source(settings), dataset


def keep(dataset: Dataset, settings: Settings) -> None:
    """Store a newly loaded cohort. The subject table and group edits carry over."""
    _put(settings, dataset.with_additions_of(held(settings.cohort)))


def amend(**changes: Any) -> None:
    settings = _state.settings()
    _put(settings, replace(_store()[settings.cohort][1], **changes))


def current() -> Dataset | None:
    """The settings' cohort, as far as it can be had without the network."""
    settings = _state.settings()
    if settings.cohort not in _store() or _store()[settings.cohort][0] != _source(settings):
        if settings.cohort == "upload":
            return None
        with st.spinner("Loading the recordings…"):
            try:
                simulated = settings.cohort == "simulated"
                keep(
                    _simulated(settings.seed)
                    if simulated
                    else physionet_dataset(settings, network=False, most=_hosting.most_records()),
                    settings,
                )
            except InputError as error:
                _state.change(cohort="simulated", records=())
                st.session_state["link_problems"] = [f"{error} The simulated cohort is used."]
                st.rerun()
    dataset = held(settings.cohort)
    return dataset if dataset and dataset.loaded.members else None


def fetched(settings: Settings) -> Dataset:
    """The settings' simulated or PhysioNet cohort, downloaded as far as needed."""
    if settings.cohort == "simulated":
        return _simulated(settings.seed)
    bar = Bar("Downloading from PhysioNet…")
    with st.spinner("Fetching the recordings…"):
        dataset = physionet_dataset(settings, network=True, most=_hosting.most_records(), progress=bar)
    bar.clear()
    if not dataset.loaded.members:
        raise InputError(f"Nothing could be loaded. {' '.join(dataset.failures[:3])}")
    return dataset


def download(**selection: Any) -> None:
    """Fetch a PhysioNet cohort and switch to it. If nothing arrives, the visitor keeps the present one."""
    settings = _state.settings().changed(**selection)
    keep(fetched(settings), settings)
    choose(**selection)
    st.rerun()


def choose(**selection: Any) -> None:
    """Switch the cohort, and drop the settings that name the last one's recordings and columns."""
    settings, kind = _state.settings(), selection["cohort"]
    if kind != settings.cohort:
        remembered = st.session_state.setdefault("sources", {})
        remembered[settings.cohort] = dict(records=settings.records, files=settings.files)
        cleared = {name: getattr(Settings, name) for name in _OF_A_COHORT}
        selection = cleared | remembered.get(kind, {}) | selection
    _state.change(**selection)


def results_cache() -> Cache:
    """Results on public data are shared among visitors. Those on uploads stay with their owner."""
    if _state.settings().cohort != "upload":
        return _SHARED_RESULTS
    cache: Cache = st.session_state.setdefault("own_results", Cache(_OWN_RESULTS_BYTES))
    return cache
