import os
from pathlib import Path

import pytest
from support.mirror import Mirror
from support.music import Music
from support.ranges import RangeServer

from hrv_core._analysis import Analysis
from hrv_core._base import Cache
from hrv_core._data import simulate_cohort
from hrv_core._datasets import physionet_dataset
from hrv_core._settings import Settings

# The layer on which Numba's own threading aborts under simultaneous visitors.
os.environ["NUMBA_THREADING_LAYER"] = "workqueue"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"No test may skip in CI: {report.longrepr[-1]}"
    return report


@pytest.fixture(autouse=True)
def _no_network_and_an_empty_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("HRV_PHYSIONET_URL", str(tmp_path / "no-mirror"))
    monkeypatch.setenv("HRV_CACHE_DIR", str(tmp_path / "cache"))


@pytest.fixture(scope="session")
def data():
    """The folder with physionet/, uploads/ and reference/."""
    if not os.environ.get("HRV_TEST_DATA"):
        pytest.skip("HRV_TEST_DATA does not name the real data")
    return Path(os.environ["HRV_TEST_DATA"]).resolve()


@pytest.fixture(scope="session")
def load_real(data, tmp_path_factory):
    cache = tmp_path_factory.mktemp("real")

    def load(*records):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("HRV_PHYSIONET_URL", str(data / "physionet"))
            patch.setenv("HRV_CACHE_DIR", str(cache))
            dataset = physionet_dataset(
                Settings(cohort="physionet" if records else "mayer", records=records), network=True
            )
        assert not dataset.failures
        return dataset.cohort

    return load


@pytest.fixture(scope="session")
def mayer(load_real):
    return load_real()


@pytest.fixture(scope="session")
def simulated():
    return simulate_cohort(1)


@pytest.fixture(scope="session")
def analyse():
    cache = Cache(200_000_000)
    return lambda cohort, /, **settings: Analysis(cohort, Settings().changed(**settings), cache)


@pytest.fixture
def music(data):
    return Music(data)


@pytest.fixture
def serve(monkeypatch):
    """Serve a folder on loopback as PhysioNet, or with ranges whatever a function finds."""
    mirrors = []

    def start(files):
        mirrors.append(RangeServer(files) if callable(files) else Mirror(files))
        monkeypatch.setenv("HRV_PHYSIONET_URL", mirrors[-1].url)
        return mirrors[-1]

    yield start
    for mirror in mirrors:
        mirror.stop()
