"""The caution for a scale that leaves few points of a window."""

import numpy as np

from hrv_core._analysis.analysis import Analysis
from hrv_core._analysis.lengths import available
from hrv_core._analysis.result import Caution, ParameterCaution
from hrv_core._settings import FEWEST_POINTS, LENGTHS, few_points_text


def on_few_points(analysis: Analysis, scales: list[int]) -> list[Caution]:
    """For an axis of these scales. Its button takes a longer window if the recordings have one, or fewer scales."""
    lengths, largest = available(analysis), max(scales)
    length = analysis.settings.N or int(np.median(lengths))
    text = few_points_text(length, largest)
    if not text:
        return []
    # A longer window must keep nine in ten of the recordings, and every group.
    groups = [lengths[analysis.cohort.group_of == group] for group in analysis.cohort.groups]
    reach = min([np.percentile(lengths, 10), *map(np.median, groups)])
    longer = [stop for stop in LENGTHS if stop and FEWEST_POINTS * largest <= stop <= reach]
    if longer and analysis.settings.N:
        return [ParameterCaution(text, f"Set N to {longer[0]:,}", N=longer[0])]
    most = length // FEWEST_POINTS
    if most > min(scales):
        changes = dict(scale_range=(min(scales), most), scale=min(analysis.settings.scale, most))
        return [ParameterCaution(text, f"Stop at scale {most}", **changes)]
    return [ParameterCaution(text)]
