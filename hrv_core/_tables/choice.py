"""Weighs what the columns could be against each other, and asks where two readings are close."""

from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from hrv_core._base import InputError, QuestionError, listed
from hrv_core._intervals import is_human
from hrv_core._tables import headings
from hrv_core._tables.clock import even_steps, in_step, is_clock, pace
from hrv_core._tables.columns import Column, sample_of
from hrv_core._tables.lists import PADDING
from hrv_core._tables.parsing import CLOCK
from hrv_core._tables.refusals import check_holds_beats, may_be_means
from hrv_core._tables.roles import Roles, Weight, is_sentence

_GUESSES = (Weight.HUMAN, Weight.ANY_HEART)
_LINE_BY_LINE = "The columns were read as one series, line by line."


@dataclass(frozen=True)
class Choice:
    groups: list[list[Column]]  # the columns of each series, read line by line
    doubts: tuple[str, ...] = ()


def _sampled_rows(column: Column) -> np.ndarray:
    return np.asarray(sample_of(range(column.rows.start, column.rows.stop)), np.intp)


def _continues(group: list[Column], column: Column, roles: Roles) -> bool:
    """Whether a column holds a row's further beats, as loggers write when two fall within one second."""
    previous = group[-1]
    if column.position != previous.position + 1 or column.has_lists or column in roles.times:
        return False
    values = column.values[column.rows]
    rows = np.flatnonzero((values > 0) & ~np.isin(values, PADDING)) + column.rows.start
    if not rows.size or not (previous.values[rows] > 0).all():
        return False
    beats = group[0].sample[group[0].sample > 0]
    if beats.size < 2:
        return False
    differences = np.abs(column.values[rows] - previous.values[rows])
    near = np.median(differences) <= max(3 * np.median(np.abs(np.diff(beats))), 0.02 * np.median(beats))
    if near and (not column.heading or np.isin(values, PADDING).any()) and len(group) > 1:
        return True
    # Another subject's column may have holes too, but its values do not follow on from their neighbours.
    if rows.size < 0.95 * (rows[-1] - column.rows.start + 1) or column.rows.start > previous.rows.start + 2:
        return bool(near or rows.size < 5)
    # A fast heart has two beats in every row, and then one column alone does not fill the clock's time.
    if near and headings.names_rr(column.heading) and _run_along_rows([previous, column], margin=0.8):
        return True
    rows = np.arange(group[0].rows.start, group[0].rows.stop)
    paces = (pace(time, rows, group[0].values[rows]) for time in roles.times[:4] if is_clock(time))
    return bool(near) and any(each and each.fill < 0.6 for each in paces)


def _run_along_rows(columns: list[Column], margin: float = 1) -> bool:
    """Whether these are one series, written several to a line: neighbours in a row are then closest."""
    rows = _sampled_rows(columns[0])
    block = np.array([column.values[rows] for column in columns]).T
    block = block[np.isfinite(block).all(axis=1)]
    if len(block) < 2:
        return False
    along, down, around = (
        np.abs(steps).mean() for steps in (np.diff(block), np.diff(block, axis=0), block[1:, 0] - block[:-1, -1])
    )
    return bool(max(along, around) < margin * down)


def _same_series(a: Column, b: Column) -> bool:
    """Whether one is the other in another unit."""
    first, second = a.sample, b.sample
    if first.size != second.size or first.size < 2 or not (np.ptp(first) and np.ptp(second)):
        return False
    scale = np.abs(second).sum() / np.abs(first).sum()
    is_unit = abs(scale - 1) > 0.2 or abs(max(scale, 1 / scale) - 1.024) < 0.001  # Bluetooth counts in 1/1024 s
    return bool(is_unit and np.allclose(first * scale, second, rtol=4e-3, atol=0))


def _strongest(roles: Roles) -> list[Column]:
    best = max(roles.weights.values(), default=Weight.NONE)
    if best == Weight.NONE:
        return []
    chosen = roles.having(best)
    if best == Weight.NAMED:
        rank = min(headings.naming_rank(column.heading) for column in chosen)
        return [column for column in chosen if headings.naming_rank(column.heading) == rank]
    if best in (Weight.NAMED_TIMES, Weight.RISING):  # several are subjects only where there is nothing else
        counters = [time for time in roles.times if even_steps(time.sample)]
        return chosen[:1] if len(chosen) + len(counters) < len(roles.series) else chosen
    return [column for column in chosen if not headings.names_derived(column.heading)] or chosen


def _beats_like_a_heart(time: Column) -> bool:
    """A heart's steps follow on from each other. A clock that is merely late now and then makes up for it."""
    steps = np.diff(time.sample[:500])
    if steps.size < 30 or not is_human(steps) or (steps <= 0).any() or not np.ptp(steps):
        return False
    off = np.clip(steps / np.median(steps) - 1, -0.3, 0.3)
    return bool(np.mean(off[1:] * off[:-1]) > 0.4 * np.mean(off**2) > 1e-5 and np.mean(np.abs(off) == 0.3) < 0.05)


def _check_for_a_rival(name: str, chosen: Column, roles: Roles) -> None:
    """Values of the right size may be the beats' heights, beside the times that are the beats."""
    if roles.weights[chosen] == Weight.NAMED or any(
        in_step(time.sample, chosen.sample) for time in roles.times[:4] if time.sample.size == chosen.sample.size
    ):
        return
    for time in roles.times[:4]:
        if time is not chosen and time.rows == chosen.rows and not chosen.has_lists and _beats_like_a_heart(time):
            steps, values = np.diff(time.sample[:500]), chosen.sample[:500]
            if values.size != steps.size + 1 or not np.ptp(values[1:-1]):
                continue
            if max(np.corrcoef(steps, spanned)[0, 1] for spanned in (values[1:], values[:-1])) < 0.5:
                raise QuestionError(
                    f"{name} can be read in two ways that disagree: {chosen.label} as intervals, or {time.label} as "
                    "beat times. Name the column."
                )


def _doubt(firsts: list[Column], left_out: list[Column], roles: Roles) -> str:
    weight = roles.weights[firsts[0]]
    if len(firsts) == 1 and left_out and weight in (*_GUESSES, Weight.RISING):
        return f"No heading names the intervals, so {firsts[0].label} was taken for them."
    if left_out and weight in _GUESSES:
        return f"Not taken for intervals: {listed([column.label for column in left_out])}."
    if may_be_means(firsts[0], roles):
        return f"Each row has summary figures too, so {firsts[0].label} may hold means. Check that a row is one beat."
    if weight == Weight.RISING and firsts[0].usual_kind == CLOCK:
        return "There are only clock times. They were taken for the times of the beats."
    if headings.names_other(heading := firsts[0].heading) and not is_sentence(heading):
        return f"“{heading}” was taken for a title, and the values under it for intervals."
    return ""


def _grouped(columns: list[Column], chosen: list[Column], roles: Roles) -> list[list[Column]]:
    groups: list[list[Column]] = []
    for column in columns:
        may_continue = groups and column.count and (column in chosen or not column.heading)
        if may_continue and _continues(groups[-1], column, roles):
            groups[-1].append(column)
        elif column in chosen and not (groups and _same_series(groups[-1][0], column)):
            groups.append([column])
    return groups


def _unheaded_after(group: list[Column], columns: list[Column], roles: Roles) -> list[Column]:
    """The columns of like values that follow a headed one without a heading of their own."""
    usual = np.median(group[0].sample)

    def is_like(column: Column) -> bool:
        is_beats = roles.weights.get(column, Weight.NONE) >= Weight.HUMAN
        return is_beats and not column.heading and bool(0.8 * usual < np.median(column.sample) < 1.25 * usual)

    return list(takewhile(is_like, columns[group[-1].position + 1 :])) if group[0].heading else []


def named_by_the_user(name: str, columns: list[Column], roles: Roles, asked: str) -> Choice:
    for column in roles.series:
        if asked.strip().casefold() in (column.label.casefold(), str(column.position + 1)):
            return Choice(_grouped(columns, [column], roles) if column.heading else [[column]])
    labels = [column.label for column in roles.series[:50]]
    others = f"only {listed(labels, 8)}" if labels else "nor any other"
    raise InputError(f"{name} has no column of numbers called “{asked}”, {others}.")


def choose_columns(name: str, columns: list[Column], roles: Roles, is_named: bool) -> Choice:
    """`is_named`: a log says that these rows are intervals, though no heading does."""
    chosen = _strongest(roles)
    check_holds_beats(name, columns, roles, chosen, is_named)
    if len(chosen) > 1 and not any(column.heading for column in chosen[1:]) and _run_along_rows(chosen):
        return Choice([chosen], (_LINE_BY_LINE,))
    groups = _grouped(columns, chosen, roles)
    if further := _unheaded_after(groups[-1], columns, roles):
        is_copy = np.array_equal(further[0].sample[:5], groups[-1][0].sample[:5])
        if len(groups) == 1 and not is_copy and _run_along_rows(groups[0] + further, margin=1.2):
            return Choice([groups[0] + further], (_LINE_BY_LINE,))
        return Choice(groups, (f"Not taken for intervals: {listed([column.label for column in further])}.",))
    if len(chosen) == 1 and chosen[0] not in roles.times:
        _check_for_a_rival(name, chosen[0], roles)
    used = {column for group in (*groups, roles.times) for column in group}
    copies = {column for column in chosen if column not in used}
    left_out = [column for column in roles.series if column not in used | copies]
    if is_named:
        left_out = [column for column in left_out if roles.weights[column] >= Weight.HUMAN]
    doubt = _doubt([group[0] for group in groups], left_out, roles)
    return Choice(groups, (doubt,) if doubt else ())
