"""The flip-flop."""

import pytest

from hrv_core._analysis.groups import flip_flop
from hrv_core._data import simulate_cohort


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_simulated_apen_curves_cross_for_any_seed(seed, analyse):
    result = flip_flop(analyse(simulate_cohort(seed)))
    clear = [crossing for crossing in result.pairs[0].crossings if crossing.clear]
    assert len(clear) == 1
    assert 0.05 < clear[0].low < clear[0].r < clear[0].high < 0.2
    assert result.simulated


def test_real_flip_flops(mayer, analyse):
    result = flip_flop(analyse(mayer, beats="nn", N=1126, r_range=(0.1, 0.25)))
    assert [0.10 < pair.crossings[0].r < 0.11 for pair in result.pairs if pair.first == "Healthy"] == [True, True]
    result = flip_flop(analyse(mayer, N=1126, r_range=(0.1, 0.25)))
    assert result.pairs[0].crossings == []
    assert any("share a person" in note for note in result.notes)
