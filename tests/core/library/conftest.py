import pytest
from support.released_data import write_study

import hrv_core as hrv


@pytest.fixture(scope="session")
def study(tmp_path_factory):
    write_study(folder := tmp_path_factory.mktemp("study"))
    return folder


@pytest.fixture(scope="session")
def cohort(study):
    return hrv.load_cohort(study / "holters", study / "subjects.csv", event="status", event_values=["dead"])
