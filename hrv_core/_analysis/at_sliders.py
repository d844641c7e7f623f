"""What a search says where the sliders stand, for a page that has them."""

import numpy as np

from hrv_core._analysis.grid_search import Search
from hrv_core._analysis.result import parameters_text
from hrv_core._base import p_text, permutation_p_text
from hrv_core._measures import MEASURES


def _nearest(values: list[float], slider: float | None) -> int | None:
    """None for a slider that has left the grid."""
    if slider is None:
        return None
    half_a_cell = float(np.diff(values).max(initial=0)) / 2
    distances = np.abs(np.array(values) - slider).round(9)
    return int(distances.argmin()) if distances.min() <= half_a_cell + 1e-9 else None


def cell_at_sliders(result: Search) -> str:
    settings, answers = result.settings, result.answers
    column = _nearest(result.x_values, settings.value_of(result.x))
    row: int | None
    if result.y == "measure":
        row = result.y_values.index(settings.measure) if settings.measure in result.y_values else 0
    else:
        row = _nearest(result.y_values, settings.value_of(result.y))
    if row is None or column is None:
        return "The sliders are outside this grid."
    index = row * len(result.x_values) + column
    there = settings.changed(**result.cell(index))
    where = parameters_text(there, (result.x, result.y))
    if result.y == "measure":
        where = f"{MEASURES[there.measure].label}, {where}"
    is_exact = all(there.value_of(name) == settings.value_of(name) for name in {result.x, result.y} - {"measure"})
    lead = f"{'At' if is_exact else 'Nearest'} the sliders ({where})"
    if np.isnan(answers.p[index]):
        return f"{lead}, no test is possible."
    if why := result.set_aside[index]:
        return f"{lead}, the result is set aside: {why}."
    return f"{lead}: raw p = {p_text(answers.p[index])}, corrected p {permutation_p_text(answers.family_wise[index])}."
