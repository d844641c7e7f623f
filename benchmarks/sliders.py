"""Slider release to redrawn chart in Chromium, on Mayer's 188 records. Every move goes to a value not seen before."""

import statistics
from collections.abc import Iterator

from benchmarks.browser import chromium, dashboard, figure, new_visitor, redraw_ms, settle
from benchmarks.common import print_table, real_cohort

_MOVES = {
    "Tolerance r": (0.09, 0.3, 0.13, 0.34, 0.23, 0.11, 0.27),
    "Beats analysed N": (0.19, 0.47, 0.27, 0.55, 0.33, 0.12, 0.44),
    "Template length m": (0.34, 0.0, 0.5),
    "Fuzzy exponent n": (0.22, 0.0, 0.33, 0.06, 0.44, 0.17, 0.55),
}
_VIEWS = {
    "Flip-flop, ApEn": "flip_flop?cohort=mayer",
    "Flip-flop, FuzzyMEn": "flip_flop?cohort=mayer&measure=fuzzymen",
    "Flip-flop, all five": "flip_flop?cohort=mayer&all_measures=true",
    "Heatmap, SampEn over r × N": "heatmap?cohort=mayer&measure=sampen",
    "Heatmap, FuzzyEn over r × n": "heatmap?cohort=mayer&measure=fuzzyen",
    "Heatmap, FuzzyMEn over n × n_F": "heatmap?cohort=mayer&measure=fuzzymen",
}


def _rows() -> Iterator[list[str]]:
    everything = []
    with chromium() as browser:
        for name, link in _VIEWS.items():
            with dashboard() as server:  # a new server, so that no view profits from another's cache
                page, row = new_visitor(browser), [name]
                for label, places in _MOVES.items():
                    page.goto(server.url + link)
                    figure(page)
                    settle(page)
                    times = []
                    if page.get_by_text(label, exact=True).count() or label[-1] == "r":
                        for place in places:
                            times.append(redraw_ms(page, label, place))
                            settle(page)
                    everything += times
                    row.append(f"{statistics.median(times):.0f} ms" if times else "")
                page.close()
            yield row
    yield [f"**All {len(everything)} moves: median {statistics.median(everything):.0f} ms**", *[""] * len(_MOVES)]


if __name__ == "__main__":
    real_cohort()
    print_table(["median redraw", *(label.split()[-1] for label in _MOVES)], _rows())
