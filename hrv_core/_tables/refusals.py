"""What a table holds instead of beats."""

import numpy as np

from hrv_core._base import InputError, listed
from hrv_core._intervals import is_human
from hrv_core._tables import headings
from hrv_core._tables.clock import Pace, even_steps, in_step, is_clock, pace, runs_backwards
from hrv_core._tables.columns import Column
from hrv_core._tables.parsing import CLOCK, WORD
from hrv_core._tables.roles import Roles, Weight

_ADVICE = "Export the beat-to-beat (RR) intervals instead."


class FiguresError(InputError):
    """A table holds spectra or summaries, as programs write beside the beats."""


class NoNumbersError(InputError):
    """A table holds words only, such as notes."""


def _is_figure(column: Column) -> bool:
    """HRV may head the intervals themselves, so there the size decides."""
    if headings.figures_named(column.heading):
        return not headings.names_heart_rate(column.heading)
    is_small = 5 < float(np.median(column.sample)) < 150
    return is_small and headings.names_variability(column.heading) and not headings.names_intervals(column.heading)


def _paces(column: Column, roles: Roles) -> list[Pace]:
    """By each clock of the table, unless the values are the steps of one."""
    clocks = [each for each in roles.series if each is not column and is_clock(each)][:4]
    filled = np.flatnonzero(column.filled[column.rows])[:20_000] + column.rows.start
    rows, values = column.entries(column.within(filled, 200_000))
    if any(in_step(clock.values[rows[:500]], values[:500]) for clock in clocks):
        return [Pace(1, np.nan)]
    if any(runs_backwards(clock) for clock in clocks):
        rows, values = rows[::-1], values[::-1]
    return [found for clock in clocks if (found := pace(clock, rows, values))]


def _is_report(columns: list[Column], roles: Roles) -> bool:
    """Whether these are summary figures, some of which happen to stand one under another."""
    if any(headings.names_intervals(column.heading) or column.count > 100 for column in roles.series):
        return False
    words = [text for column in columns[:50] for text in column.texts(np.flatnonzero(column.kinds == WORD)[:200])]
    return len(set().union(*map(headings.figures_named, words))) > 1


def _is_by_window(chosen: Column, roles: Roles, is_named: bool, figures: int) -> bool:
    """Whether each row sums up many beats. A logger may also write running figures beside each beat."""
    if len(roles.series) == 1:
        return False
    if chosen in roles.times:
        return not is_named and roles.weights[chosen] == Weight.RISING
    paces = _paces(chosen, roles)
    if paces and all(each.fill < 0.3 for each in paces):
        return True
    may_be_beats = is_human(chosen.sample) and (figures == 1 or any(abs(each.fill - 1) < 0.05 for each in paces))
    return not is_named and not may_be_beats


def may_be_means(chosen: Column, roles: Roles) -> bool:
    """Whether figures such as SDNN leap from row to row beside it, as running ones do not, and no clock says why."""
    figures = [column.sample[:500] for column in roles.series if _is_figure(column) and column.count >= chosen.count]
    leaping = [values for values in figures if np.std(np.diff(values)) > 0.7 * np.std(values)]
    return len(leaping) > 1 and chosen not in roles.times and not any(each.agrees for each in _paces(chosen, roles))


def _is_spectrum(chosen: Column | None, roles: Roles) -> bool:
    for axis in roles.times:
        if headings.names_spectrum(axis.heading) and axis.sample[0] < 0.1:
            return chosen in (None, axis) or chosen.count == axis.count
    return False


def _is_histogram(roles: Roles) -> bool:
    return len(roles.series) > 1 and any(headings.names_intervals(axis.heading) for axis in roles.times)


def _follows_a_clock(chosen: list[Column], roles: Roles, is_named: bool) -> bool:
    """Whether the rows come at a pace of their own, and not at the heart's."""
    first = chosen[0]
    if roles.weights[first] == Weight.RISING:
        clocks = [time for time in roles.times if time.usual_kind == CLOCK]
        if any(np.mean(np.diff(time.sample[:500])) < 0.03 for time in clocks):
            return True
    if is_named or first.has_lists:
        return False
    paces = [] if first in roles.times else _paces(first, roles)
    if paces and not any(1 / 7 < each.fill < 15 for each in paces):
        return True
    clock = next((time for time in roles.times if time not in chosen and headings.names_time(time.heading)), None)
    if clock is None or headings.names_beats(clock.heading) or not even_steps(clock.sample):
        return False
    # Stamps in whole seconds also step evenly, but beats then share one or skip one.
    is_coarse = not np.diff(clock.sample).all() or first.count < 0.95 * clock.count
    return not (is_coarse and any(each.fill > 0.8 and each.step_s > 0.1 for each in paces))


def _what_it_is(
    columns: list[Column], roles: Roles, chosen: list[Column], is_named: bool
) -> tuple[type[InputError], str] | None:
    first = chosen[0] if chosen else None
    weight = roles.weights[first] if first else Weight.NONE
    is_named = is_named or weight in (Weight.NAMED, Weight.NAMED_TIMES)
    figures = [column.label for column in roles.series if _is_figure(column)]
    has_rates = any(headings.names_heart_rate(column.heading) for column in roles.series)
    rates = "holds heart rates, from which the single beats cannot be recovered"
    if _is_spectrum(first, roles):
        return FiguresError, "is a spectrum, with a row for each frequency and not for each beat"
    if figures and (first is None or _is_by_window(first, roles, is_named, len(figures))):
        return FiguresError, f"holds summary figures ({listed(figures)}) for each window or day, and no single beats"
    if _is_report(columns, roles):
        return FiguresError, "is a report of summary HRV figures, with no list of intervals"
    if has_rates and weight <= Weight.RISING:
        return InputError, rates
    if not roles.series:
        return NoNumbersError, "holds no list of numbers"
    if first is None and _is_histogram(roles):
        return (
            InputError,
            "is a histogram, or another table with a row for each length of interval and not for each beat",
        )
    if first and _follows_a_clock(chosen, roles, is_named):
        held = listed([column.label for column in roles.series])
        signal = f"is a signal or a log with rows at even steps of time, and no ECG or list of beats. It has {held}"
        return InputError, rates if has_rates else signal
    return None


def _lists_subjects(columns: list[Column]) -> bool:
    if len(columns) < 2 or columns[0].kinds.size < 3:
        return False
    heading, *names = columns[0].texts(np.arange(min(columns[0].kinds.size, 200)))
    return headings.names_subject(heading) and len(set(names)) == len(names) and columns[0].kinds[1] == WORD


def check_holds_beats(name: str, columns: list[Column], roles: Roles, chosen: list[Column], is_named: bool) -> None:
    """Raises, with what the table holds instead, unless the chosen columns can be beats."""
    if not chosen and _lists_subjects(columns) and not any(map(_is_figure, roles.series)):
        raise InputError(f"{name} has a row for each subject, and no intervals. Load it as the subject table instead.")
    advice = f"{_ADVICE} Or name the column." if len(roles.series) > 1 else _ADVICE
    if found := _what_it_is(columns, roles, chosen, is_named):
        error, instead = found
        raise error(f"{name} {instead}. {advice}")
    if not chosen:
        held = listed([column.label for column in roles.series])
        raise InputError(f"{name} has no column of intervals or beat times, only {held}. {_ADVICE} Or name the column.")
