"""The server's peak memory when one visitor opens every page, on loopback. Linux only."""

from benchmarks.browser import chromium, dashboard, figure, new_visitor, settle
from benchmarks.common import print_table, real_cohort

_EVERY_PAGE = """. data recording recording?recording_view=counting groups flip_flop flip_flop?all_measures=true
heatmap heatmap?measure=fuzzymen survival compare_measures compare_measures?compare_view=trees robustness calibration
calibration?calibration_view=length calibration?calibration_view=sleep stress_test studies"""


def _tour() -> str:
    with chromium() as browser, dashboard() as server:
        page = new_visitor(browser)
        for link in _EVERY_PAGE.split():
            page.goto(f"{server.url}{link}{'&' if '?' in link else '?'}cohort=mayer")
            settle(page)
        page.get_by_role("button", name="Fetch the data and run it").click()
        page.get_by_text("findings, ").wait_for()
        page.goto(f"{server.url}survival")
        figure(page)
        return f"{server.memory_mb('VmHWM'):.0f} MB"


if __name__ == "__main__":
    real_cohort()
    print_table(["what", "measured"], [["Peak memory with Mayer's 188 records, after every page", _tour()]])
