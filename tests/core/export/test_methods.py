"""The methods paragraph."""

import numpy as np
from support.version_1 import samples

from hrv_core._analysis import search
from hrv_core._analysis.groups import Comparison
from hrv_core._data import Recording
from hrv_core._datasets import uploaded_dataset
from hrv_core._export.methods import methods_paragraph


def test_the_methods_paragraph_follows_the_settings(simulated, analyse):
    settings = dict(
        measure="fuzzyen", n=3, c=0.69, beats="nn", window="clock", detrend=500, test="welch", seed=7, N=1200
    )
    analysis = analyse(simulated, **settings)
    text = methods_paragraph(analysis, {"heatmap": search(Comparison(analyse(simulated)))})
    for words in (
        "n = 3",
        "0.69",
        "two normal beats",
        "1,200 intervals from 18:00",
        "λ = 500",
        "Welch",
        "seed 7",
        "permutations",
    ):
        assert words in text
    assert "Cox" not in text


def test_the_methods_paragraph_claims_only_what_was_done(simulated, analyse):
    unlabelled = uploaded_dataset([Recording("a", np.array(samples(1)) * 4.0)]).cohort
    text = methods_paragraph(analyse(unlabelled, beats="nn"), {})
    assert "normal beats" not in text
    assert "left out for 1 recording, as the recording is shorter" in text
    analysis = analyse(simulated, beats="nn", correction="interpolate")
    text = methods_paragraph(analysis, {"heatmap": search(Comparison(analysis))})
    assert "interpolation" not in text
    assert "here that was the Wilcoxon" in text
