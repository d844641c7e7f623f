"""Settings at which r is too small: which they are, and that they make no headline."""

import tracemalloc

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from hrv_core._analysis import Caution, doubts, notes, search
from hrv_core._analysis.groups import Comparison
from hrv_core._analysis.small_r import larger_r
from hrv_core._analysis.survival import grid_question
from hrv_core._data import Cohort, Entry, Member, Recording
from hrv_core._figures import search_figure


def sampled(*groups, size=400):
    """A group for each (count, sampling rate): a slow wave under noise."""
    rng, members = np.random.default_rng(2), []
    for k, (count, rate_hz) in enumerate(groups):
        for _ in range(count):
            rr_ms = 800 + 40 * np.sin(np.arange(size) / 9) + rng.normal(0, rng.uniform(2, 12), size)
            rr_ms = np.round(rr_ms * rate_hz / 1000) * 1000 / rate_hz
            members.append(Member(Entry.of(Recording(f"r{len(members)}", rr_ms, rate_hz=rate_hz)), "AB"[k]))
    return Cohort("Sampled", tuple(members))


def cautions(remarks):
    return [note for note in remarks if isinstance(note, Caution) and "r is below" in note]


@pytest.mark.parametrize(("r_unit", "r"), [("sd", [0.05, 0.15, 0.3]), ("ms", [2, 4, 8, 20])])
def test_both_conditions_follow_their_definitions(analyse, r_unit, r):
    cohort = sampled((4, 128), (4, 1000))
    axes = dict(scale=[1, 3], r=r, measure=["sampen", "apen", "fuzzyen", "rmssd"], N=[60, 100], m=[1, 2])
    found = doubts(analyse(cohort, r_unit=r_unit), **axes)
    assert 0.1 < found.self_matched.recordings.mean() < 0.9
    for record, *cell in np.ndindex(found.unresolved.recordings.shape):
        scale, tolerance, measure, length, m = (values[k] for values, k in zip(axes.values(), cell, strict=True))
        recording = cohort.members[record].recording.load()
        x = recording.rr_ms[(400 - length) // 2 :][:length]
        tolerance *= x.std(ddof=1) if r_unit == "sd" else 1
        means = x[: length // scale * scale].reshape(-1, scale).mean(axis=1)
        templates = np.lib.stride_tricks.sliding_window_view(means, m + 1)
        alone = ((cdist(templates, templates, "chebyshev") <= tolerance + 1e-6).sum(axis=1) == 1).mean()
        assert found.self_matched.recordings[record, *cell] == (alone > {"apen": 0.5, "sampen": 0.9}.get(measure, 1))
        below = measure != "rmssd" and tolerance < 1000 / recording.rate_hz / scale
        assert found.unresolved.recordings[record, *cell] == below


def test_one_coarse_group_spoils_a_comparison_but_not_a_question_about_everyone(analyse):
    analysis = analyse(sampled((3, 128), (9, 1000)), r_unit="ms", r=5, N=400)
    assert doubts(analysis).unresolved.cells
    assert not doubts(analysis, by_groups=False).unresolved.cells
    (caution,) = cautions(notes.on_measures(analysis, ["apen"]))
    assert "3 of 12 recordings (3 of 3 in A)" in caution
    assert not doubts(analysis.changed(**caution.changes)).cells


def test_the_second_tolerance_counts_for_fuzzy_measure_entropy_alone(analyse):
    analysis = analyse(sampled((4, 128)), r_unit="ms", r=20, r_f=3, N=400)
    assert doubts(analysis, measure=["fuzzyen", "fuzzymen"]).cells.tolist() == [False, True]
    (caution,) = cautions(notes.on_measures(analysis.changed(measure="fuzzymen"), ["fuzzymen"]))
    assert caution.button.startswith("Set r_F")
    assert not doubts(analysis.changed(measure="fuzzymen", **caution.changes)).cells


@pytest.mark.parametrize(
    "settings", [dict(r_range=(0.01, 0.05)), dict(measure="fuzzymen", r=0.03), dict(x="N", y="m", r=0.03)]
)
def test_a_grid_that_is_all_set_aside_has_no_answer_and_a_button_that_helps(analyse, settings):
    analysis = analyse(sampled((6, 128), (6, 128)), N=400, N_range=(200, 400), m_range=(1, 2), **settings)
    result = search(Comparison(analysis))
    assert result.best is None
    assert "gives no answer" in result.sentence
    assert "p =" not in result.sentence + result.record
    (caution,) = cautions(result.notes)
    assert search(Comparison(analysis.changed(**caution.changes))).best is not None


@pytest.mark.parametrize("ask", [Comparison, grid_question])
@pytest.mark.parametrize("y", ["N", "none"])
def test_marked_cells_keep_their_p_and_stay_out_of_the_answer(simulated, analyse, ask, y):
    question = ask(analyse(simulated, y=y, N=200, N_range=(100, 300), r_range=(0.02, 0.3)))
    result = search(question)
    table = result.table()
    kept = table[table.set_aside == ""]
    assert table.set_aside.nunique() == 3
    values = question.analysis.measure(**{result.y: result.y_values, "r": result.x_values}).values
    assert table.p_family_wise.tolist() == question.answer(values.reshape(120, -1)).family_wise.tolist()
    assert result.best == kept.p_raw.idxmin()
    assert f"{(kept.p_family_wise < 0.05).sum()} of {len(kept)} settings" in result.sentence
    assert f"{len(table) - len(kept)} more are set aside" in result.sentence
    assert sum(str(trace.name).startswith("Set aside") for trace in search_figure(result).figure().data) == 2


def test_the_smallest_p_of_mayers_groups_is_set_aside(mayer, analyse):
    result = search(Comparison(analyse(mayer)))
    smallest = int(np.argmin(result.answers.p))
    assert result.cell(smallest) == {"N": 100, "r": 0.06}
    assert result.set_aside[smallest]
    assert result.cell(result.best)["r"] >= 0.2
    assert result.sentence.startswith("ApEn is higher in Healthy than in Heart failure at 90 of")


def test_a_larger_r_is_found_in_little_memory(simulated, analyse):
    analysis = analyse(simulated, measure="fuzzymen", r=0.01, N=200)
    axes = dict(n=list(range(1, 12)), n_f=list(range(1, 12)))
    alone = larger_r("Too small.", analysis, True, {})
    tracemalloc.start()
    on_the_grid = larger_r("Too small.", analysis, True, axes)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert on_the_grid.changes == alone.changes == {"r": 0.2}
    assert peak < 1_000_000  # a value for each recording, r and cell would be 12 MB
