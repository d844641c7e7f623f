"""Other things that pass for intervals by their size: counters, sorted values, a histogram, an ECG."""

import numpy as np

from hrv_core._base import Floats
from hrv_core._intervals.sample import middle, stretches

_CHECK = "Check the column, or export the RR intervals."
_IF_ECG = "If it is an ECG, say that the file holds one. If not, export the RR intervals."


def _counts_up(rows: Floats, steps: Floats) -> bool:
    """One step again and again, as in a counter. One that wraps falls back by most of its height."""
    usual = middle(steps)
    if steps.size < 15 or not usual:
        return False
    share = np.mean(np.abs(steps - usual) <= 0.02 * abs(usual))
    return bool(share > (0.8 if rows.min() < rows.max() / 2 else 0.99))


def _is_ordered(steps: Floats) -> bool:
    rising, falling = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    return bool(steps.size >= 25 and rising + falling >= 8 and min(rising, falling) <= (rising + falling) // 50)


def _has_spikes(steps: Floats) -> bool:
    """A sampled curve keeps its direction from step to step, through its spikes too. Odd beats reverse it."""
    squares = steps * steps
    power = squares.mean()
    if steps.size < 250 or not power:
        return False
    persistence = np.mean(steps[:, 1:] * steps[:, :-1]) / power
    if persistence < 0.1 or np.mean(squares * squares) < 7 * power**2:
        return False
    # A sudden change of pace is a spike too, but it comes seldom, and the beats between do not lie flat.
    return bool(persistence > 0.5 or (np.mean(squares > 9 * power) > 0.015 and middle(squares) < 0.0225 * power))


def doubt(values: Floats) -> str:
    """What these are, in any unit, if their shape shows it."""
    rows = stretches(values)
    rows = rows / rows.max()
    steps = np.diff(rows)
    if not steps.size:
        return ""
    if _counts_up(rows, steps):
        return f"The values change by the same step each time, like a counter or a clock. {_CHECK}"
    if _is_ordered(np.diff(rows.ravel())):
        if values[-1] < values[0]:
            return f"The values only fall, like sorted values, a spectrum, or times from last to first. {_CHECK}"
        return f"The values only rise, like sorted values or beat times. {_CHECK}"
    if _has_spikes(steps):
        return f"The values run smoothly, with spikes, like an ECG or a resampled tachogram. {_IF_ECG}"
    usual = middle(rows)
    if np.mean((rows < usual / 3) | (rows > usual * 3)) > 0.1:
        return (
            "More than a tenth of the values are far from the rest, as in a histogram or a spectrum. "
            "Check that these are intervals, in one unit."
        )
    return ""
