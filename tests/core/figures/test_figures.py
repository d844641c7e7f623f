"""What the figures say, apart from how a browser lays them out."""

import re
from dataclasses import replace

import numpy as np
import pytest
from support.figures import computed, in_six_groups, with_six_arms, with_unsigned_effect

from hrv_core._export.markup import figure_html
from hrv_core._figures import (
    FIGURE_SCRIPT,
    curves_figure,
    cutoff_figure,
    flip_flop_figure,
    search_figure,
    style,
    without_screen_marks,
)


@pytest.fixture
def result(simulated, analyse):
    def compute(address, name, cohort=simulated, **settings):
        return computed(analyse(cohort, **{"N": 300, "N_range": (100, 300)} | settings), address, name)

    return compute


def test_an_export_loses_the_sliders_marks_and_keeps_the_chosen_cut_off(result):
    for figure in (
        flip_flop_figure(result("flip_flop", "flip-flop")).figure(),
        search_figure(result("heatmap", "heatmap"), clicked=3).figure(),
        search_figure(result("heatmap", "heatmap", y="none")).figure(),
    ):
        exported = without_screen_marks(figure).to_json()
        assert style.ACCENT in figure.to_json()
        assert style.ACCENT not in exported
        assert "Simulated data" in exported
    assert style.ACCENT in without_screen_marks(cutoff_figure(result("survival", "cut-offs")).figure()).to_json()


def test_the_survival_band_holds_its_limits_at_every_time(result):
    curves = result("survival", "kaplan-meier")
    bands = [trace for trace in curves_figure(curves).data if trace.get("fill")]
    for arm, band in zip(curves.arms, bands, strict=True):
        curve, half = arm.curve, band["x"].size // 2
        time, known = band["x"][:half], np.isfinite(curve.low)
        corners = time.searchsorted(curve.time[known], "right") - 1
        assert band["y"][:half][corners].tolist() == curve.high[known].tolist()
        assert band["y"][::-1][corners].tolist() == curve.low[known].tolist()
        assert time[-1] >= curve.time[known][-1]


def test_only_reversals_beyond_chance_have_whiskers(result, simulated):
    found = result("flip_flop", "flip-flop", in_six_groups(simulated))
    crossings = [crossing for pair in found.pairs for crossing in pair.crossings]
    clear = [crossing.r for crossing in crossings if crossing.clear]
    assert 0 < len(clear) < len(crossings)
    whiskered = [r for trace in flip_flop_figure(found).figure().data if trace.error_x.array for r in trace.x]
    assert sorted(whiskered) == sorted(clear)


def test_an_auc_reads_as_a_half_or_more_with_its_direction(result):
    search = result("heatmap", "heatmap", show="effect")
    auc, figure = search.answers.effects["effect"], search_figure(search).figure()
    ticks, cell = figure.data[0].colorbar.ticktext, int(np.argmin(auc.values))
    assert min(float(tick.split("<br>")[0]) for tick in ticks) == 0.5
    assert ticks[0].replace("<br>", " ").endswith(auc.below)
    assert ticks[-1].replace("<br>", " ").endswith(auc.above)
    assert auc.values[cell] < 0.5
    assert f"AUC {1 - auc.values[cell]:.3g}, {auc.below}" in figure.data[-1].text[cell]

    lines = search_figure(result("heatmap", "heatmap", show="effect", y="none")).figure().layout
    assert min(map(float, lines.yaxis.ticktext)) == 0.5
    assert [label.text for label in lines.annotations] == [f"↓ {auc.below}", f"↑ {auc.above}"]


def test_an_unsigned_effect_has_a_sequential_scale_from_zero(result):
    cells = search_figure(with_unsigned_effect(result("heatmap", "heatmap", show="effect"))).figure().data[0]
    assert (cells.zmin, cells.zmax) == (0, np.max(cells.z))
    assert [tuple(stop) for stop in cells.colorscale] == style.SEQUENTIAL
    assert "differ" not in "".join(cells.colorbar.ticktext)


def test_a_lone_value_has_a_cell_and_a_tick_of_its_own(result):
    figure = search_figure(result("heatmap", "heatmap", r_range=(0.2, 0.2), N_range=(100, 100))).figure()
    assert list(figure.data[0].x) == list(figure.layout.xaxis.range) == pytest.approx([0.18, 0.22])
    assert (list(figure.layout.xaxis.tickvals), list(figure.layout.yaxis.tickvals)) == ([0.2], [100])


def test_arms_that_are_groups_keep_the_groups_colours_and_dashes(result):
    curves = with_six_arms(result("survival", "kaplan-meier"))
    lines = [trace.line for trace in curves_figure(replace(curves, arms=curves.arms[::-1])).figure().data if trace.name]
    expected = [style.line(k) for k in reversed(range(6))]
    assert [(line.color, line.dash) for line in lines] == [(line["color"], line["dash"]) for line in expected]


def test_a_name_cannot_end_the_script_that_draws_it(result):
    html = figure_html(
        flip_flop_figure(replace(result("flip_flop", "flip-flop"), title="</script><img src=x>")).figure()
    )
    assert html.count("</script>") == 1
    assert "<img" not in html


def test_the_script_holds_nothing_that_a_sanitiser_takes_for_a_tag():
    assert not re.search(r"<[/\w!]", FIGURE_SCRIPT)
