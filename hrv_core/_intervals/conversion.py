"""From what a reader found to a recording."""

from dataclasses import replace

import numpy as np

from hrv_core._base import Bools, Floats, InputError, QuestionError, limits
from hrv_core._data import Recording
from hrv_core._intervals import beat_times, gaps, placeholders, plausibility
from hrv_core._intervals.found import MS_PER_UNIT, Found, Reading
from hrv_core._intervals.sample import is_whole, middle
from hrv_core._intervals.units import guess_unit, regrouped


def _check_size(name: str, values: Floats) -> None:
    limits.check_intervals(name, values.size - 1)
    if values.size and max(np.fmax.reduce(values), -np.fmin.reduce(values)) >= 1e19:
        raise InputError(f"{name} holds numbers that are far too large for intervals or beat times.")


def _check_signs(name: str, values: Floats) -> None:
    negative = values[values < 0]
    if negative.size <= 0.05 * values.size or placeholders.are_negative_marks(negative):
        return
    if negative.size == values.size:
        raise InputError(f"{name} holds only negative numbers. Export the RR intervals, or remove the signs.")
    raise InputError(
        f"{name} holds negative numbers, like a raw signal or intervals with their trend removed. "
        "Export the RR intervals as recorded or, if it is an ECG, say that the file holds one."
    )


def _too_few(name: str, dropped: Floats) -> InputError:
    if dropped.size < 2:
        return InputError(f"{name} holds fewer than two intervals. Export it again.")
    marks = placeholders.names_of(dropped)
    return InputError(
        f"{name} holds fewer than two intervals. The other values are {marks}, a device's mark for a missed beat. "
        "Check the column, and that the sensor had contact."
    )


def _where(values: Floats, kept: Bools) -> Floats:
    return values if kept.all() else values[kept]


def _stated_unit(found: Found, reading: Reading, values: Floats, from_times: bool) -> str | None:
    if unit := reading.unit or found.unit:
        return unit
    # A file may give the rate of its ECG, and its intervals in ms all the same.
    has_rate = reading.rate_hz or (found.rate_hz and from_times)
    return "samples" if has_rate and is_whole(values) else None


def _unit(name: str, values: Floats, stated: str | None, by_user: bool, from_times: bool) -> tuple[str, list[str]]:
    if not stated:
        return guess_unit(name, values, from_times), []
    if by_user or stated == "samples" or 30 < middle(values) * MS_PER_UNIT[stated] < 10_000:
        return stated, []
    doubt = f"The file says {stated}, which does not fit the values, so their size decided the unit."
    return guess_unit(name, values, from_times), [doubt]


def _in_ms(name: str, values: Floats, unit: str, rate_hz: float | None) -> Floats:
    if unit != "samples":
        rr_ms = values * MS_PER_UNIT[unit]
        return rr_ms.round(6, out=rr_ms)  # sheds the noise of subtraction, which would split ties
    if not rate_hz:
        raise QuestionError(
            f"{name} counts in samples and does not say how many make a second. Give the sampling rate."
        )
    return values * 1000 / rate_hz


def _opens_with_lead_in(counts: Floats) -> bool:
    """ann2rr opens with the time up to the first beat."""
    return counts.size > 2 and not 0.7 < counts[0] / middle(counts[1:6]) < 1.3


def _as_intervals(name: str, found: Found, reading: Reading, from_times: bool) -> tuple[Found, Bools]:
    """The series with an interval for each value, and which of them are no placeholders."""
    if from_times:
        steps = beat_times.steps_between(name, found, reading)
        found = replace(found, values=steps.values, normal=steps.normal, lost=steps.lost, times=[])
        kept, dropped, doubts = np.ones(steps.values.size, bool), steps.dropped, steps.doubts
    else:
        _check_signs(name, found.values)
        if found.normal is not None and found.labels_beats:
            found = replace(found, normal=found.normal & np.r_[True, found.normal[:-1]])
        kept = ~placeholders.among_intervals(found.values)
        marks = found.values[~kept]
        # Zeros and negative numbers are only counted: nobody takes them for intervals.
        dropped, doubts = marks.size, placeholders.told(marks[~(marks <= 0)])
    if np.count_nonzero(kept) < 2:
        raise _too_few(name, found.values[~kept])
    limits.check_intervals(name, int(np.count_nonzero(kept)))
    ends = [f"The {end} number, {value:.10g}, was not taken for an interval." for end, value in found.left_out.items()]
    doubts = [*found.read_as.doubts, *ends, *doubts]
    read_as = replace(found.read_as, from_times=from_times, zeros=dropped, doubts=tuple(doubts))
    return replace(found, read_as=read_as), kept


def to_recording(name: str, found: Found, reading: Reading) -> Recording:
    _check_size(name, found.values)
    from_times = beat_times.holds_times(found, reading)
    found, kept = _as_intervals(name, found, reading, from_times)
    values = _where(found.values, kept)

    rate_hz = reading.rate_hz or found.rate_hz
    stated = _stated_unit(found, reading, values, from_times)
    values = values if from_times else regrouped(values)
    unit, doubts = _unit(name, values, stated, bool(reading.unit), from_times)
    rr_ms = _in_ms(name, values, unit, rate_hz)
    usable = rr_ms > 0
    if unit == "samples" and not from_times and kept[0] and _opens_with_lead_in(values):
        usable[0] = False
    if not usable.all():
        kept[kept], rr_ms = usable, rr_ms[usable]
    if rr_ms.size < 2:
        raise InputError(f"{name} holds values too small to be intervals. Check the column and the unit.")

    times = [_where(time, kept) for time in found.times]
    read_as = replace(found.read_as, unit=unit)
    if not found.trusted:
        doubts += plausibility.doubts(name, rr_ms, replace(found, read_as=read_as, times=times), bool(stated))
    after_loss = (gaps.around_losses if from_times else gaps.after_losses)(found.lost, kept)
    skipped_ms, after_dropout = gaps.gaps_of(rr_ms, times, after_loss)
    return Recording(
        name,
        rr_ms,
        read_as=replace(read_as, doubts=(*read_as.doubts, *doubts)),
        normal=None if found.normal is None else found.normal[kept],
        rate_hz=rate_hz if unit == "samples" else None,
        clock_s=found.clock_s if found.clock_s is None or from_times else found.clock_s - rr_ms[0] / 1000,
        skipped_ms=skipped_ms,
        after_dropout=after_dropout,
    )
