"""The simulated and PhysioNet cohorts, of which all visitors hold the same copy."""

from collections.abc import Hashable
from functools import lru_cache
from weakref import WeakValueDictionary

from hrv_core._base import Progress, SharedWork, while_waiting
from hrv_core._datasets import Dataset, physionet_dataset, simulated_dataset
from hrv_core._physionet import Consent, Leads, cache_folder
from hrv_core._settings import Settings

_LOADING = SharedWork()
_COMPLETE: WeakValueDictionary[Hashable, Dataset] = WeakValueDictionary()  # for as long as a visitor holds them
_shares_loaded: dict[Hashable, float] = {}

_simulated = lru_cache(maxsize=2)(simulated_dataset)


def simulated(seed: int) -> Dataset:
    return _LOADING.get(seed, lambda: _simulated(seed))


def from_physionet(
    settings: Settings, most: float, download: Progress | None = None, consent: Consent | None = None, leads: Leads = ()
) -> Dataset:
    """What is cached, or with `download` all beats, and with `consent` those in an ECG too.

    Those who wait for another's download see its progress too.
    """
    key = cache_folder(), settings.cohort, settings.records, most, leads
    loading = key, download is not None, consent and consent.most_bytes

    def report() -> None:
        if download:
            download(_shares_loaded.get(loading, 0.0))

    def advance(share: float) -> None:
        _shares_loaded[loading] = share
        report()

    def load() -> Dataset:
        if found := _COMPLETE.get(key):
            return found
        try:
            dataset = physionet_dataset(
                settings, network=download is not None, most=most, progress=advance, consent=consent, leads=leads
            )
        finally:
            _shares_loaded.pop(loading, None)
        if not dataset.incomplete:
            _COMPLETE[key] = dataset
        return dataset

    with while_waiting(report):
        return _LOADING.get(loading, load)
