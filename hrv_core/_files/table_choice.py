"""Which columns of a table hold the intervals, by heading and content, among decoys."""

import re
from dataclasses import replace

import numpy as np

from hrv_core._base import Floats, InputError, listed
from hrv_core._data import Understanding
from hrv_core._files import headings
from hrv_core._files.intervals import Reading, is_human, rises
from hrv_core._files.table_columns import CLOCK, LIST, WORD, Column

# What makes a column the intervals, from the strongest evidence down.
_NAMED, _FITS_TIMES, _HUMAN, _NAMED_BEATS, _ANY_HEART, _TIMES, _NO = range(7)


def even_steps(values: Floats) -> bool:
    """Whether these count rows or tick like a clock, which no heart does."""
    steps = np.diff(values)
    steps = steps[steps != 0]
    return bool(np.mean(np.abs(steps - np.median(steps)) < 1e-4 * abs(np.median(steps))) > 0.95)


def _evidence(column: Column, times: list[Column], alone: bool) -> int:
    values, heading = column.numbers, column.heading
    named = headings.names_intervals(heading)
    if named and (column.kinds[column.rows] == LIST).any():
        return _NAMED
    if np.count_nonzero(values) < 2 or (headings.names_subject(heading) and np.mean(np.diff(values) == 0) > 0.5):
        return _NO
    if headings.names_other(heading) and not (alone and _may_be_title(column)):
        return _NO
    if column in times:
        if even_steps(values):
            return _NO
        return _NAMED_BEATS if named or headings.names_beats(heading) else _TIMES
    if named:
        return _NAMED
    if (headings.names_time(heading) and not alone) or column.usual_kind == CLOCK:
        return _NO
    if alone:
        return _ANY_HEART
    median = np.median(values[values != 0])
    if np.ptp(values) == 0 or np.mean(values < 0) > 0.05 or (median < 50 and (values == values.round()).all()):
        return _NO
    for time in times:
        ratio = np.median(np.diff(time.numbers)) / median
        if any(abs(ratio / scale - 1) < 0.03 for scale in (1, 1000, 0.001)) and not even_steps(time.numbers):
            return _FITS_TIMES
    if is_human(values):
        return _HUMAN
    return _ANY_HEART if 0.07 <= median <= 3000 else _NO


def _is_sentence(heading: str) -> bool:
    return (len(heading.split()) > 3 and "bpm" not in heading.lower()) or bool(re.search(r"\b\d\d", heading))


def _may_be_title(column: Column) -> bool:
    """Over a file's only column, several words may describe the file and not the column."""
    words = re.sub(r"[\[(].*", "", column.heading).split()
    if headings.names_heart_rate(column.heading):  # a mouse's rates are the size of human intervals
        return _is_sentence(column.heading)
    return _is_sentence(column.heading) or (len(words) > 1 and is_human(column.numbers))


def _is_report(columns: list[Column], numeric: list[Column]) -> bool:
    """Whether these are summary figures, some of which happen to stand one under another."""
    if any(headings.names_intervals(column.heading) or column.filled.sum() > 100 for column in numeric):
        return False
    words = " ".join(text for column in columns[:50] for text in column.texts[:200]).lower()
    return len(set(re.findall(r"sdnn|rmssd|lf/hf|sd1|total power|pnn50", words))) > 1


def _refusal(name: str, columns: list[Column], numeric: list[Column]) -> InputError:
    advice = "Export the beat-to-beat (RR) intervals instead."
    if _is_report(columns, numeric):
        return InputError(f"{name} is a report of summary HRV figures, with no list of intervals. {advice}")
    if any(headings.names_heart_rate(column.heading) for column in numeric):
        return InputError(f"{name} holds heart rates, from which the single beats cannot be recovered. {advice}")
    if numeric:
        held = listed([column.label for column in numeric])
        return InputError(f"{name} has no column of intervals or beat times, only {held}. {advice} Or name the column.")
    return InputError(f"{name} holds no list of numbers. {advice}")


def _is_series(column: Column, left: Column) -> bool:
    """Figures scattered through a report are not, nor is a short list with a name beside each."""
    kinds = column.kinds[column.rows]
    count = column.filled[column.rows].sum()
    if count < max(2, 1.5 * (kinds == WORD).sum()):
        return False
    if headings.names_intervals(column.heading) and count == kinds.size > 3:
        return True
    names = {left.text(row) for row in range(column.rows.start, column.rows.stop)} if kinds.size < 50 else set()
    if len(names) == count and any(map(headings.names_other, names)):
        return False
    return bool(count > 5 or count >= (column.kinds == WORD).sum() - 1)


def _continues(previous: Column, column: Column) -> bool:
    """Whether a column holds a row's further beats, as loggers write when two fall within one second."""
    after, before = np.nan_to_num(column.values[column.rows]), np.nan_to_num(previous.values[column.rows])
    present = np.flatnonzero(after > 0)
    if column.position != previous.position + 1 or not present.size or (before[present] <= 0).any():
        return False
    scattered = present.size < 0.95 * (present[-1] + 1) or column.rows.start > previous.rows.start + 2
    # Another subject's column may have holes too, but its values do not follow on from their neighbours.
    beats = previous.numbers[previous.numbers > 0]
    if not scattered or beats.size < 2:
        return False
    usual_step = np.median(np.abs(np.diff(beats)))
    near = max(3 * usual_step, 0.02 * np.median(beats))
    return bool(np.median(np.abs(after - before)[present]) <= near or present.size < 5)


def _wrapped(chosen: list[Column]) -> bool:
    """Whether unheaded columns are one series, written several to a line: neighbours in a row are then closest."""
    if len(chosen) < 2 or any(column.heading for column in chosen[1:]):
        return False
    rows = slice(max(column.rows.start for column in chosen), min(column.rows.stop for column in chosen))
    block = np.array([column.values[rows] for column in chosen]).T
    block = block[np.isfinite(block).all(axis=1)]
    if len(block) < 2:
        return False
    along, down, around = (
        np.abs(steps).mean() for steps in (np.diff(block), np.diff(block, axis=0), block[1:, 0] - block[:-1, -1])
    )
    return bool(along < down and around < down)


def _same_series(a: Column, b: Column) -> bool:
    """Whether one is the other in another unit."""
    first, second = a.numbers, b.numbers
    if first.size != second.size or first.size < 2 or not (np.ptp(first) and np.ptp(second)):
        return False
    scale = np.abs(second).sum() / np.abs(first).sum()
    return bool(abs(scale - 1) > 0.2 and np.allclose(first * scale, second, rtol=4e-3, atol=0))


def _is_signal(best: int, chosen: list[Column], times: list[Column]) -> bool:
    if best == _TIMES and any(t.usual_kind == CLOCK and np.mean(np.diff(t.numbers)) < 0.03 for t in times):
        return True
    clock = next((time for time in times if time not in chosen and headings.names_time(time.heading)), None)
    return bool(clock and even_steps(clock.numbers) and best != _NAMED and not headings.names_beats(clock.heading))


def _doubt(best: int, firsts: list[Column], left_out: list[Column]) -> str:
    if len(firsts) == 1 and left_out and best in (_HUMAN, _ANY_HEART, _TIMES):
        return f"No heading names the intervals, so {firsts[0].label} was taken for them."
    if len(firsts) > 1 and left_out and best in (_HUMAN, _ANY_HEART):
        return f"Not taken for intervals: {listed([column.label for column in left_out])}."
    if best == _TIMES and firsts[0].usual_kind == CLOCK:
        return "There are only clock times. They were taken for the times of the beats."
    if headings.names_other(heading := firsts[0].heading) and not _is_sentence(heading):
        return f"“{heading}” was taken for a title, and the values under it for intervals."
    return ""


def choose_columns(
    name: str, columns: list[Column], reading: Reading
) -> tuple[list[list[Column]], list[Column], Understanding]:
    """The columns of each recording, the columns of times, and what to tell the user."""
    numeric = [column for k, column in enumerate(columns) if _is_series(column, columns[max(k - 1, 0)])]
    times = [column for column in numeric if rises(column.numbers)]
    read_as = Understanding("", other_columns=tuple(column.label for column in numeric[:50]))
    if reading.column is not None:
        asked = reading.column.strip().casefold()
        for column in numeric:
            if asked in (column.label.casefold(), str(column.position + 1)):
                return [[column]], times, read_as
        raise InputError(
            f"{name} has no column of numbers called “{reading.column}”, only {listed(read_as.other_columns, 8)}."
        )

    evidence = [
        _evidence(column, times[:4], len(numeric) == 1)
        if column not in times[4:]
        else _evidence(column, [column], False)
        for column in numeric
    ]
    if _NAMED not in evidence and len(numeric) < 10:  # a column of heart rates vouches for its intervals
        medians = np.array([np.median(column.numbers) if column.numbers.size else 0 for column in numeric])
        for k, median in enumerate(medians):
            if evidence[k] == _HUMAN and (np.abs(medians * median / (60_000 if median > 10 else 60) - 1) < 0.02).any():
                evidence[k] = _FITS_TIMES
    best = min(evidence, default=_NO)
    if best == _NO or _is_report(columns, numeric):
        raise _refusal(name, columns, numeric)
    chosen = [column for column, rank in zip(numeric, evidence, strict=True) if rank == best]
    if best == _NAMED:
        rank = min(headings.naming_rank(column.heading) for column in chosen)
        chosen = [column for column in chosen if headings.naming_rank(column.heading) == rank]
    counters = [time for time in times if even_steps(time.numbers)]
    if best in (_NAMED_BEATS, _TIMES) and len(chosen) + len(counters) < len(numeric):
        if best == _TIMES and any(headings.names_heart_rate(column.heading) for column in numeric):
            raise _refusal(name, columns, numeric)
        chosen = chosen[:1]
    if _is_signal(best, chosen, times):
        raise InputError(f"{name} is a signal sampled at even steps, not a list of beats. Export the RR intervals.")
    if _wrapped(chosen):
        return [chosen], times, replace(read_as, doubts=("The columns were read as one series, line by line.",))

    groups: list[list[Column]] = []
    for column in columns:
        if (
            groups
            and column.filled.any()
            and (column in chosen or not column.heading)
            and _continues(groups[-1][-1], column)
        ):
            groups[-1].append(column)
        elif column in chosen and not (groups and _same_series(groups[-1][0], column)):
            groups.append([column])
    used = {column for group in (*groups, chosen, times) for column in group}
    doubt = _doubt(best, [group[0] for group in groups], [column for column in numeric if column not in used])
    return groups, times, replace(read_as, doubts=(doubt,) if doubt else ())
