"""The flip-flop."""

from dataclasses import replace

import numpy as np
import pytest
from support import definitions

from hrv_core._analysis.groups import flip_flop
from hrv_core._data import Recording, simulate_cohort
from hrv_core._datasets import uploaded_dataset
from hrv_core._figures import flip_flop_figure
from hrv_core._measures import WITH_TOLERANCE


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


@pytest.fixture(scope="module")
def white_and_pink():
    """Costa's example: white noise has more entropy at scale 1, and 1/f noise from about scale 5."""
    rng, size, recordings = np.random.default_rng(0), 2400, []
    for k in range(8):
        spectrum = np.fft.rfft(rng.normal(size=size))
        pink = np.fft.irfft(spectrum / np.sqrt(np.maximum(np.arange(spectrum.size), 1)))
        for group, x in (("white", rng.normal(size=size)), ("pink", pink / pink.std())):
            recordings.append(Recording(f"{group}{k}", 800 + 40 * x, group=group))
    return uploaded_dataset(recordings).cohort


MULTISCALE = dict(x="scale", measure="sampen", r=0.15, N=2400, scale_range=(1, 12))


@pytest.mark.parametrize("curves", ["mean", "median"])
def test_white_and_pink_noise_change_places_along_the_scale(curves, white_and_pink, analyse):
    result = flip_flop(analyse(white_and_pink, curves=curves, **MULTISCALE))
    (crossing,) = result.pairs[0].crossings
    last = int(crossing.r)
    assert 2 <= last <= 5
    assert result.sentence == (
        f"The order reverses, beyond chance: SampEn is higher in white up to scale {last}, and higher in pink from "
        f"scale {last + 1}."
    )
    assert "higher in white than in pink at scale" in result.record
    assert "scale =" not in result.detail
    assert not any("leave only" in note for note in result.notes)

    pink = [member.recording.load().rr_ms for member in white_and_pink.members if member.group == "pink"]
    expected = getattr(np, curves)([definitions.entropy(x, "sampen", r=0.15, scale=7) for x in pink])
    assert result.table().query("curve == 'pink' and scale == 7")["value"].item() == pytest.approx(expected)
    figure = flip_flop_figure(result).figure()
    assert figure.layout.xaxis.title.text == "Time scale (beats averaged)"
    assert [list(trace.x) for trace in figure.data if trace.error_x.array] == [[crossing.r]]


def test_two_recordings_and_all_five_measures_along_the_scale(white_and_pink, analyse):
    two = dict(curves="recordings", pair=["white3", "pink5"], all_measures=True, scale=14)
    result = flip_flop(analyse(white_and_pink, **MULTISCALE | two))
    table, x = result.table(), white_and_pink.members[white_and_pink.names.index("pink5")].recording.load().rr_ms
    found = table.query("curve == 'pink5' and scale == 14")["value"].tolist()
    assert found == pytest.approx([definitions.entropy(x, name, r=0.15, scale=14) for name in WITH_TOLERANCE])
    assert result.sentence.startswith("The curves cross")
    assert "beyond chance" not in result.sentence + result.record


def test_no_crossing_names_its_range(white_and_pink, analyse):
    along_r = flip_flop(analyse(white_and_pink, measure="sampen", r_range=(0.15, 0.3), scale=2))
    assert along_r.sentence.startswith("The order does not reverse for a tolerance r from 0.15 to 0.3 σ: the SampEn")
    assert "scale = 2" in along_r.detail
    along_scale = flip_flop(analyse(white_and_pink, **MULTISCALE | dict(scale_range=(8, 12), scale=8)))
    assert along_scale.sentence.startswith("The order does not reverse at scales 8 to 12: the SampEn curve of pink")


def test_few_points_are_a_caution_whose_button_cures_it(white_and_pink, analyse):
    for given, button in ((dict(N=500, scale_range=(1, 10)), "Set N to 2,000"), (dict(scale=20), "Stop at scale 12")):
        analysis = analyse(white_and_pink, **MULTISCALE | given)
        (caution,) = [note for note in flip_flop(analysis).notes if "leave only" in note]
        assert caution.button == button
        assert not any("leave only" in note for note in flip_flop(analysis.changed(**caution.changes)).notes)


def test_a_reversal_among_self_matches_is_marked_and_qualified(simulated, analyse):
    result = flip_flop(analyse(simulated))
    assert "says little about the heart" in result.sentence
    assert result.summary()["In doubt, as"].tolist() == ["most runs of beats match only themselves"]
    figure = flip_flop_figure(result).figure()
    assert [trace.name for trace in figure.data if trace.error_x.array] == ["Crossing that rests on too small an r"]


def test_the_resolution_of_the_means_is_one_sample_over_the_scale(white_and_pink, analyse):
    recordings = [member.recording.load() for member in white_and_pink.members]
    sampled = uploaded_dataset([replace(each, rr_ms=(each.rr_ms / 8).round() * 8) for each in recordings]).cohort
    for scale in (1, 2, 4):
        result = flip_flop(analyse(sampled, measure="sampen", r_unit="ms", r=10, r_range=(1, 12), N=2400, scale=scale))
        assert result.small_r["sampen"].unresolved.tolist() == (result.x_values < 8 / scale).tolist()


def test_real_multiscale_entropy_separates_heart_failure(mayer, analyse):
    result = flip_flop(analyse(mayer, x="scale", measure="sampen", r=0.15, N=20_000, beats="nn", scale_range=(1, 6)))
    assert result.sentence == (
        "The order does not reverse at scales 1 to 6: the SampEn curve of Healthy stays on top. SampEn is higher in "
        "Healthy than in Heart failure at scales 2 to 6, beyond chance."
    )
    assert "Arrhythmia" not in result.record  # its recordings are too short
