"""Awkward results to draw, and measurements of what Chromium has drawn."""

from dataclasses import replace

from benchmarks.browser import CHART
from hrv_core._analysis import Effect
from hrv_core._views import VIEWS, Tabs

LONG_NAMES = (
    "Healthy controls matched for age and sex",
    "Heart failure with preserved ejection fraction (NYHA I and II)",
    "Heart failure with reduced ejection fraction (NYHA III and IV)",
    "after_myocardial_infarction_with_ventricular_ectopy_2019",
    "Atrial fibrillation <b>&</b> flutter",
    "Transplant",
)

# Every chart is drawn at its element's size, and has the height that it asked for.
FITTED = f"""() => {{
    const plots = [...document.querySelectorAll('{CHART}')];
    return plots.length && plots.every(plot => {{
        const drawn = plot._fullLayout, box = plot.closest('[data-testid=stElementContainer]').getBoundingClientRect();
        return drawn && plot.querySelector('.gtitle') && plot.layout.meta.before
            && Math.abs(drawn.width - box.width) < 2 && Math.abs(drawn.height - box.height) < 2;
    }});
}}"""

_FAULTS = f"""() => [...document.querySelectorAll('{CHART}')].flatMap(plot => {{
    const frame = plot.querySelector('.main-svg').getBoundingClientRect(), found = [];
    const texts = [...plot.querySelectorAll('.main-svg text')]
        .filter(text => text.textContent.trim() && !text.closest('.hoverlayer'))
        .map(text => [text.textContent, text.getBoundingClientRect()])
        .filter(([, box]) => box.width);
    texts.forEach(([text, a], k) => {{
        const beyond = Math.max(frame.left - a.left, a.right - frame.right, frame.top - a.top, a.bottom - frame.bottom);
        if (beyond > 1.5) found.push(`cut off: ${{text}}`);
        for (const [other, b] of texts.slice(k + 1)) {{
            const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
            const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
            if (across > 3 && down > 3) found.push(`collide: ${{text}} | ${{other}}`);  // a box is larger than its ink
        }}
    }});
    if (plot.querySelector('.legend .scrollbar')?.getBoundingClientRect().height) found.push('the legend scrolls');
    return found.map(fault => `${{plot.layout.meta.title}}: ${{fault}}`);
}})"""


def faults(page):
    """Text that is cut off, hidden, or on top of other text."""
    return page.evaluate(_FAULTS)


def plot_shares(page):
    """Of each figure's width, between its margins."""
    return page.locator(CHART).evaluate_all("plots => plots.map(p => p._fullLayout._size.w / p._fullLayout.width)")


def in_six_groups(cohort):
    size = len(cohort.members) // 6
    members = (replace(member, group=LONG_NAMES[min(5, k // size)]) for k, member in enumerate(cohort.members))
    return replace(cohort, members=tuple(members))


def declaring(address, name):
    shows = VIEWS[address].shows
    tabs = shows.options.values() if isinstance(shows, Tabs) else [shows]
    return next(results for results in tabs if name in results.parts)


def computed(analysis, address, name):
    results = declaring(address, name)
    return results.parts[name].compute(results.question(analysis))


def with_six_arms(curves):
    arms = [replace(curves.arms[k % 2], name=name, colour=k) for k, name in enumerate(LONG_NAMES)]
    return replace(curves, arms=arms)


def with_unsigned_effect(search):
    effect = Effect("η²", abs(search.answers.effects["effect"].values - 0.5), 0, "they differ", "they differ")
    return replace(search, answers=replace(search.answers, effects={"effect": effect}))
