import pytest

from hrv_core._datasets import uploaded_dataset
from hrv_core._measures import Reason


@pytest.fixture
def window(analyse):
    def window(recording, length=None, **settings):
        cohort = uploaded_dataset([recording]).cohort
        found = analyse(cohort, **settings).windows(cohort.members[0].recording)(length)
        return found if isinstance(found, Reason) else found.rr_ms

    return window
