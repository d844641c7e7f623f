"""The general reader: finds the intervals in a table by heading and content, among decoys."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from hrv_core._errors import InputError
from hrv_core._recording import Understanding
from hrv_core._types import Floats, Ints
from hrv_core._words import listed
from hrv_core.io import _limits, _names
from hrv_core.io._columns import BLANK, CLOCK, LIST, NUMBER, WORD, Column, heading_above, read_columns
from hrv_core.io._intervals import Found, Reading, past_midnight, rises
from hrv_core.io._separator import find_separator
from hrv_core.io._sheets import SPACES, Row, lines_of, split_line
from hrv_core.io._text import to_number
from hrv_core.io._wfdb import BEAT_CODES

# What makes a column the intervals, from the strongest evidence down.
_NAMED, _FITS_TIMES, _HUMAN, _NAMED_BEATS, _ANY_HEART, _TIMES, _NO = range(7)

_STATED_RATE = re.compile(r"\b(?:fs|sampl\w+[ _](?:rate|freq\w*))\W{0,8}(?:hz\W{1,5})?(\d+(?:[.,]\d+)?)", re.IGNORECASE)
_SIGNAL_FILES = {"acc", "bvp", "eda", "hr", "temp", "tags"}  # beside IBI.csv in an Empatica export


def _numbers(column: Column, rows: slice | None = None) -> Floats:
    values = column.values[rows or column.rows]
    values = values[np.isfinite(values)]
    return past_midnight(values) if column.usual_kind == CLOCK else values


def _even_steps(values: Floats) -> bool:
    """Whether these count rows or tick like a clock, which no heart does."""
    steps = np.diff(values)
    steps = steps[steps != 0]
    return bool(np.mean(np.abs(steps - np.median(steps)) < 1e-4 * abs(np.median(steps))) > 0.95)


def _evidence(column: Column, times: list[Column], alone: bool) -> int:
    values, heading = _numbers(column), column.heading
    named = _names.names_intervals(heading)
    if named and (column.kinds[column.rows] == LIST).any():
        return _NAMED
    if (
        np.count_nonzero(values) < 2
        or _names.names_subject(heading)
        or (_names.names_other(heading) and not _is_title(heading, alone))
    ):
        return _NO
    if column in times:
        return _NO if _even_steps(values) else _NAMED_BEATS if named or _names.names_beats(heading) else _TIMES
    if named:
        return _NAMED
    if (_names.names_time(heading) and not alone) or column.usual_kind == CLOCK:
        return _NO
    if alone:
        return _ANY_HEART
    median = np.median(values[values != 0])
    if np.ptp(values) == 0 or np.mean(values < 0) > 0.05 or (median < 50 and (values == values.round()).all()):
        return _NO
    for time in times:
        ratio = np.median(np.diff(_numbers(time))) / median
        if any(abs(ratio / scale - 1) < 0.03 for scale in (1, 1000, 0.001)) and not _even_steps(_numbers(time)):
            return _FITS_TIMES
    return _HUMAN if 0.3 <= median <= 2 or 300 <= median <= 2000 else _ANY_HEART if 0.07 <= median <= 3000 else _NO


def _is_title(heading: str, alone: bool) -> bool:
    """Over a file's only column, a sentence describes the file and not the column."""
    return alone and len(heading.split()) > 3 and "bpm" not in heading.lower()


def _is_report(columns: list[Column], numeric: list[Column]) -> bool:
    """Whether these are summary figures, some of which happen to stand one under another."""
    if any(_names.names_intervals(column.heading) or column.filled.sum() > 100 for column in numeric):
        return False
    words = " ".join(text for column in columns[:50] for text in column.texts[:200]).lower()
    return len(set(re.findall(r"sdnn|rmssd|lf/hf|sd1|total power|pnn50", words))) > 1


def _refusal(name: str, columns: list[Column], numeric: list[Column]) -> InputError:
    advice = "Export the beat-to-beat (RR) intervals instead."
    if _is_report(columns, numeric):
        return InputError(f"{name} is a report of summary HRV figures, with no list of intervals. {advice}")
    if any(_names.names_heart_rate(column.heading) for column in numeric):
        return InputError(f"{name} holds heart rates, from which the single beats cannot be recovered. {advice}")
    if numeric:
        held = listed([column.label for column in numeric])
        return InputError(f"{name} has no column of intervals or beat times, only {held}. {advice} Or name the column.")
    return InputError(f"{name} holds no list of numbers. {advice}")


def _is_series(column: Column) -> bool:
    """Figures scattered through a report are not."""
    kinds = column.kinds[column.rows]
    count = column.filled[column.rows].sum()
    return bool(
        count >= max(2, 1.5 * (kinds == WORD).sum()) and (count > 5 or count >= (column.kinds == WORD).sum() - 1)
    )


def _continues(previous: Column, column: Column) -> bool:
    """Whether a column holds a row's further beats, as loggers write when two fall within one second."""
    present = np.nan_to_num(column.values[column.rows]) > 0
    before = np.nan_to_num(previous.values[column.rows]) > 0
    scattered = present.mean() < 0.95 or column.rows.start > previous.rows.start + 2
    return bool(column.position == previous.position + 1 and scattered and present.any() and before[present].all())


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
    first, second = _numbers(a), _numbers(b)
    return first.size == second.size and any(np.allclose(first * scale, second, rtol=2e-3) for scale in (1000, 0.001))


def _cells(group: list[Column]) -> tuple[Ints, Floats]:
    """The row and the value of each number in these columns, read line by line."""
    span = slice(min(column.rows.start for column in group), max(column.rows.stop for column in group))
    if any((column.kinds[span] == LIST).any() for column in group):
        pairs = [(row, v) for row in range(span.start, span.stop) for column in group for v in column.numbers_in(row)]
        rows, values = np.array([pair for pair in pairs if not np.isnan(pair[1])]).reshape(-1, 2).T
        return rows.astype(np.intp), values
    kind = CLOCK if group[0].usual_kind == CLOCK else NUMBER
    rows, which = np.nonzero(np.array([column.kinds[span] == kind for column in group]).T)
    return rows + span.start, np.array([column.values[span] for column in group])[which, rows]


def _labelled(found: Found, rows: Ints, others: list[Column]) -> tuple[Found, Ints]:
    """Add beat labels from columns of WFDB symbols or of flags, and drop the rows that are not beats."""
    keep, normal, symbols = np.ones(rows.size, bool), np.ones(rows.size, bool), 0
    for column in others:
        texts = np.array(column.texts, dtype=object)[column.codes[rows]]
        is_beat = np.array([text in BEAT_CODES or text.upper() in BEAT_CODES for text in column.texts])[
            column.codes[rows]
        ]
        is_normal = (texts == "N") | (texts == "n") if "N" not in column.texts else texts == "N"
        if is_beat.mean() > 0.8 and is_normal.any():
            symbols += 1
            normal &= is_normal
            # ann2rr's first row, [0], runs from the start of the recording. Among beat times, any mark is no beat.
            keep &= (is_beat | (texts == "")) if found.holds == "times" else texts != "[0]"
    if symbols:
        return replace(found, values=found.values[keep], normal=normal[keep], labels_beats=symbols == 1), rows[keep]
    for column in others:
        flags = column.values[rows]
        if _names.names_flag(heading_above(column, int(rows[0]))) and np.mean(flags == 0) > 0.5:
            return replace(found, normal=~(np.abs(flags) > 0)), rows
    return found, rows


def _found(
    group: list[Column], columns: list[Column], times: list[Column], read_as: Understanding
) -> tuple[Found, Ints]:
    main = group[0]
    rows, values = _cells(group)
    bad = ~main.filled[main.rows] & (main.kinds[main.rows] != BLANK)
    if len(group) == 1:  # an empty cell is a bad row where its neighbours are filled
        beside = np.any([column.filled[main.rows] for column in columns[:20]], axis=0)
        bad |= beside & (main.kinds[main.rows] == BLANK)
    unreadable = tuple((np.flatnonzero(bad) + main.rows.start + 1).tolist())
    found = Found(values, replace(read_as, column=main.label, unreadable=unreadable), _names.unit_named(main.heading))
    if main.usual_kind == CLOCK:
        found = replace(found, values=past_midnight(values), unit="s")
    if main in times:
        found = replace(found, holds="times")
    if not rows.size:
        return found, rows
    found, rows = _labelled(found, rows, [column for column in columns[:20] if column not in group])
    clocks = [time for time in times if time.usual_kind == CLOCK and rows.size and time.kinds[rows[0]] == CLOCK]
    clock_s = float(clocks[-1].values[rows[0]]) if clocks else None
    beside_times = [past_midnight(time.values[rows]) if time in clocks else time.values[rows] for time in times[:4]]
    # A stopwatch starts near zero, and is no time of day.
    return replace(found, times=beside_times, clock_s=clock_s if clock_s and clock_s > 600 else None), rows


def _by_subject(found: Found, rows: Ints, columns: list[Column]) -> list[Found]:
    """Split a long table whose subjects stand one under another."""
    for column in columns[:20] if rows.size else ():
        if not _names.names_subject(column.text(int(rows[0]) - 1)):
            continue
        keys = np.where(column.kinds[rows] == NUMBER, column.values[rows], -1.0 - column.codes[rows])
        _, first, which = np.unique(keys, return_index=True, return_inverse=True)
        if 1 < first.size <= min(rows.size / 10, _limits.FILES):
            return [
                replace(
                    found,
                    values=found.values[inside],
                    normal=None if found.normal is None else found.normal[inside],
                    times=[time[inside] for time in found.times],
                    clock_s=None,
                    part=column.text(int(rows[first[k]])) or f"{keys[first[k]]:.15g}",
                )
                for k in np.argsort(first)
                for inside in [which == k]
            ]
    return [found]


def _choose(
    name: str, columns: list[Column], reading: Reading
) -> tuple[list[list[Column]], list[Column], Understanding]:
    """The columns of each recording, the columns of times, and what to tell the user."""
    numeric = [column for column in columns if _is_series(column)]
    times = [column for column in numeric if rises(_numbers(column))]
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
        medians = np.array([np.median(_numbers(column)) if _numbers(column).size else 0 for column in numeric])
        for k, median in enumerate(medians):
            if evidence[k] == _HUMAN and (np.abs(medians * median / (60_000 if median > 10 else 60) - 1) < 0.02).any():
                evidence[k] = _FITS_TIMES
    best = min(evidence, default=_NO)
    if best == _NO or _is_report(columns, numeric):
        raise _refusal(name, columns, numeric)
    chosen = [column for column, rank in zip(numeric, evidence, strict=True) if rank == best]
    if best in (_NAMED_BEATS, _TIMES) and len(chosen) < len(numeric):
        if best == _TIMES and any(_names.names_heart_rate(column.heading) for column in numeric):
            raise _refusal(name, columns, numeric)
        chosen = chosen[:1]
    clock = next((time for time in times if time not in chosen and _names.names_time(time.heading)), None)
    if clock and _even_steps(_numbers(clock)) and best != _NAMED and not _names.names_beats(clock.heading):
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
    if len(groups) == 1 and best in (_HUMAN, _ANY_HEART, _TIMES) and len(numeric) > 1 + len(times):
        read_as = replace(
            read_as, doubts=(f"No heading names the intervals, so {chosen[0].label} was taken for them.",)
        )
    elif best == _TIMES and chosen[0].usual_kind == CLOCK:
        read_as = replace(read_as, doubts=("There are only clock times. They were taken for the times of the beats.",))
    return groups, times, read_as


def read_rows(name: str, rows: Iterable[Row], reading: Reading, format_name: str) -> list[Found]:
    columns = read_columns(name, rows)
    groups, times, read_as = _choose(name, columns, reading)
    words = " ".join(
        column.text(row) or f"{column.values[row]:g}"
        for row in range(min(groups[0][0].rows.start, 40))
        for column in columns[:6]
        if column.kinds[row]
    )
    rate = _STATED_RATE.search(words)
    results = []
    for group in groups:
        found, at = _found(group, columns, times, replace(read_as, format=format_name))
        found = replace(
            found, rate_hz=(to_number(rate[1]) or None) if rate else None, part=group[0].label * (len(groups) > 1)
        )
        results += _by_subject(found, at, columns) if len(groups) == 1 else [found]
    return results


def _text_rows(text: str, separator: str) -> Iterator[Row]:
    for line in lines_of(text):
        if separator == SPACES and (line[:1].isalpha() or line.startswith(("#", "%"))):
            # Keep a heading's words together: RR interval (ms) is one cell.
            heading = re.sub(r" (?=[\[(]|interval|rate|time\b)", "\xa0", line.lstrip("#% "), flags=re.IGNORECASE)
            yield [cell.replace("\xa0", " ") for cell in re.split(r"[ \t]+", heading.strip())]
        else:
            yield split_line(line, separator)


def read_text(name: str, text: str, reading: Reading, format_name: str = "text table") -> list[Found]:
    if (
        PurePosixPath(name).stem.lower() in _SIGNAL_FILES
        and reading == Reading()
        and not re.search("[A-Za-z]", text[:200])
    ):
        raise InputError(f"{name} is named for another signal than beat intervals. Load the IBI or RR file instead.")
    if text.count("\n") > _limits.INTERVALS + 10_000:
        _limits.check_intervals(name, sum(1 for line in lines_of(text) if line.strip()) - 1000)
    separator = find_separator(text)
    if separator and text.count("\n") < 300:
        _limits.check_intervals(
            name, max(line.strip().count(separator) for line in lines_of(text)) // (1 + 3 * (separator == SPACES))
        )
    return read_rows(name, _text_rows(text, separator), reading, format_name)
