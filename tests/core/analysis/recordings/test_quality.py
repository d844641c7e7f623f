"""The table of recordings."""

import numpy as np
import pytest
from support.series import CALM

from hrv_core._analysis.recordings import inventory
from hrv_core._data import Recording
from hrv_core._datasets import uploaded_dataset


def test_the_quality_table(analyse):
    coarse, skipped = (CALM / 7.8125).round() * 7.8125, np.where(np.arange(6000) == 9, 60_000.0, 0)
    recordings = [Recording("a", coarse.round(), "A", skipped_ms=skipped), Recording("b", np.r_[CALM[:99], 3000], "B")]
    result = inventory(analyse(uploaded_dataset(recordings).cohort))
    rows = result.table()
    assert rows["Resolution (ms)"].tolist() == pytest.approx([7.8, 1], abs=0.2)
    assert (rows["Gaps"].tolist(), rows["Removed (%)"].tolist()) == ([1, 1], [0, 1])
    assert "shorter than" in rows["Left out, as"][1]
    assert any("differ in time resolution" in note for note in result.notes)
