"""The Recording page's results."""

import numpy as np
import pytest
from support import definitions

from hrv_core._analysis.recordings import OneRecording, matches, overlay, tachogram, through_the_day
from hrv_core._data import Recording
from hrv_core._datasets import uploaded_dataset


def test_the_teaching_view_counts_as_the_definition_does(simulated, analyse):
    one = OneRecording(analyse(simulated, N=300, m=2, r=0.3, template=41))
    x = one.window()
    rows, tolerance = matches(one).rows, 0.3 * x.std(ddof=1) + 1e-6
    assert rows["matches"].sum() == (definitions.distances(x, 2, 298)[40] <= tolerance).sum() - 1 > 0
    assert rows["survives"].sum() == (definitions.distances(x, 3, 298)[40] <= tolerance).sum() - 1
    assert f"= {definitions.entropy(x, 'sampen', r=0.3):.3f}" in overlay(one).sentence


def test_a_days_tachogram_is_thinned_but_keeps_its_extremes(analyse):
    x = np.random.default_rng(4).normal(800, 20, 100_000)
    x[[12_345, 54_321]] = 1900, 301
    one = OneRecording(analyse(uploaded_dataset([Recording("a", x)]).cohort))
    drawn = tachogram(one).rows["interval_ms"]
    assert (drawn.max(), drawn.min()) == (1900, 301)
    assert drawn.size < 3000
    day = through_the_day(one)
    assert day.values[[0, -1]] == pytest.approx([definitions.entropy(part, "apen") for part in (x[:1000], x[-1000:])])
