"""Figures and pages on a phone, a tablet and paper."""

from dataclasses import replace

import plotly.io
import pytest
from plotly.offline import get_plotlyjs
from support.figures import FITTED, LONG_NAMES, computed, declaring, faults, in_six_groups, plot_shares, with_six_arms

from benchmarks.browser import settle
from hrv_core._figures import FIGURE_SCRIPT, curves_figure, flip_flop_figure, style
from hrv_ui._internals import SELECTORS

PHONE = dict(width=390, height=800)

DRAW = """async ([specs, width]) => {
    for (const spec of specs) {
        let figure = JSON.parse(spec);
        if (width) {
            figure.layout.template = {layout: {font: {family: "Arial, sans-serif"}, title: {xanchor: "left"}}};
            // From another width first, as when a phone is turned.
            for (figure.layout.width of [1200 - width, width]) figure.layout.height = hrvFigures.fit(figure);
        } else {
            figure = hrvFigures.forPrint(figure);
        }
        await Plotly.newPlot(document.body.appendChild(document.createElement("div")), figure);
    }
}"""


@pytest.fixture(scope="module")
def awkward(simulated, analyse):
    """Figures of six groups with long names, as JSON."""
    cohort, figures = in_six_groups(simulated), []
    for address, name, settings in (
        ("flip_flop", "flip-flop", {}),
        ("flip_flop", "flip-flop", dict(all_measures=True)),
        ("heatmap", "heatmap", dict(show="effect")),
        ("heatmap", "heatmap", dict(show="g", y="none")),
        ("heatmap", "heatmap", dict(show="effect", compare="all")),
        ("groups", "comparison", {}),
        ("groups", "comparison", dict(against="True vagal tone")),
        ("groups", "estimates", {}),
        ("stress_test", "forest", {}),
        ("stress_test", "specifications", dict(measure="rmssd")),
        ("stress_test", "repeatability", {}),
        ("compare_measures", "ranking", {}),
        ("compare_measures", "correlation", {}),
        ("compare_measures", "tree-standard", {}),
    ):
        analysis = analyse(cohort, N=300, N_range=(100, 300), **settings)
        figures.append(declaring(address, name).parts[name].figure(computed(analysis, address, name)))
    figures.append(curves_figure(with_six_arms(computed(analyse(cohort, N=300), "survival", "kaplan-meier"))).figure())
    result = computed(analyse(simulated, N=300), "flip_flop", "flip-flop")
    for chon, peak in ((0.2, 0.2), (0.39, 0.4), (0.05, 0.4)):
        figures.append(flip_flop_figure(replace(result, landmarks={"r_Chon": chon, "ApEn peaks": peak})).figure())
    boxes = [style.box(k, name, "abc", y=[1, 2, 3 + k]) for k, name in enumerate(LONG_NAMES)]
    axes = dict(xaxis=style.axis(""), yaxis=style.axis("Sample entropy"))
    figures.append(
        style.figure(replace(result, title=" against ".join(LONG_NAMES)), boxes, showlegend=False, **axes).figure()
    )
    return [plotly.io.to_json(figure, validate=False) for figure in figures]


@pytest.mark.parametrize("width", [366, 500, None], ids=["phone", "tablet", "paper"])
def test_long_names_and_six_groups_are_neither_cut_off_nor_in_each_others_way(awkward, page, width):
    page.add_script_tag(content=get_plotlyjs() + ";" + FIGURE_SCRIPT)
    page.evaluate(DRAW, [awkward, width])
    assert faults(page) == []
    assert min(plot_shares(page)) > 0.5


@pytest.mark.parametrize("address", ["flip_flop", "heatmap?show=effect", "survival"])
def test_a_page_fits_a_phone(server, page, address):
    page.set_viewport_size(PHONE)
    page.goto(server.url + address)
    settle(page)
    page.wait_for_function(FITTED)
    assert page.locator("[data-testid=stSidebar]").evaluate("sidebar => sidebar.getBoundingClientRect().right") <= 1
    assert faults(page) == []
    assert min(plot_shares(page)) > 0.8
    for part in ("main", "choices"):
        assert page.locator(SELECTORS[part]).evaluate_all("all => all.every(e => e.scrollWidth <= e.clientWidth + 1)")
