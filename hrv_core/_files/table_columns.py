"""Rows of text as columns of numbers, each with the stretch that holds its data and the heading above that."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice, zip_longest

import numpy as np

from hrv_core._base import Bools, Floats, InputError, Ints, limits
from hrv_core._files.headings import is_unit, names_intervals, names_other
from hrv_core._files.intervals import past_midnight, rises
from hrv_core._sheets import Row, means_missing, to_number

BLANK, NUMBER, CLOCK, MISSING, LIST, WORD = range(6)

_CHUNK = 20_000
_SOLID = 10  # so many values in a row are data, and not figures in a title
_CLOCK = re.compile(
    r"\[?(?:[\d./-]{6,10}[ T])?(?:(\d{1,3}):)?(\d{1,4}):(\d\d(?:[.,]\d+|:\d{3})?)(?![:\d])(?: ?([AP])M)?", re.IGNORECASE
)
_DRESSED = re.compile(r"(?:(?:rri?|ibi) ?[=:] ?|')?([\d.,]+)(?: ?m?s|')?", re.IGNORECASE)  # RR=812 ms, '812
_LIST = re.compile(r"\[? *\d[\d.]*(?:[ ,;|/]+\d[\d.]*)* *\]?|\[\]")


def _parse(text: str) -> tuple[int, float]:
    if not text:
        return BLANK, math.nan
    if len(text) > 200:
        return WORD, math.nan
    dressed = _DRESSED.fullmatch(text)
    value = to_number(dressed[1] if dressed else text)
    if not math.isnan(value) and not re.fullmatch(r"\d{3}( \d{3})+", text):
        return NUMBER, value
    if clock := _CLOCK.match(text):
        hours = int(clock[1] or 0)
        if clock[4]:
            hours = hours % 12 + 12 if clock[4].upper() == "P" else hours % 12
        return CLOCK, hours * 3600 + int(clock[2]) * 60 + to_number(clock[3].replace(":", "."))
    if means_missing(text):
        return MISSING, math.nan
    return LIST if _LIST.fullmatch(text) and not re.search(r"\d[./]\d+[./]\d", text) else WORD, math.nan


@dataclass(eq=False)
class Column:
    position: int
    kinds: Ints
    values: Floats  # a clock time counts in seconds
    codes: Ints  # into `texts`, for the cells that are not numbers
    texts: list[str]
    rows: slice = field(default_factory=lambda: slice(0, 0))
    heading: str = ""

    @property
    def label(self) -> str:
        return self.heading if 0 < len(self.heading) <= 40 else f"column {self.position + 1}"

    def text(self, row: int) -> str:
        return self.texts[self.codes[row]]

    @cached_property
    def filled(self) -> Bools:
        return np.isin(self.kinds, (NUMBER, CLOCK, LIST))

    @cached_property
    def usual_kind(self) -> int:
        return int(np.bincount(self.kinds, minlength=1).argmax())

    @cached_property
    def numbers(self) -> Floats:
        values = self.values[self.rows]
        values = values[np.isfinite(values)]
        return past_midnight(values) if self.usual_kind == CLOCK else values

    def numbers_in(self, row: int) -> list[float]:
        if self.kinds[row] == LIST:
            return [to_number(part) for part in re.findall(r"[\d.]+", self.text(row))]
        return [float(self.values[row])] if self.kinds[row] == NUMBER else []


def _convert(cells: tuple[str, ...], vocabulary: dict[str, int]) -> tuple[Ints, Floats, Ints]:
    try:
        values = np.array(cells, dtype=np.float64)
        if np.isfinite(values).all():
            return np.full(values.size, NUMBER, np.uint8), values, np.zeros(values.size, np.int32)
    except ValueError:
        pass
    parsed = {}
    for cell in set(cells):
        kind, value = _parse(text := cell.strip())
        parsed[cell] = kind, value, vocabulary.setdefault(text[:200], len(vocabulary)) if kind > CLOCK else 0
    table = np.array([parsed[cell] for cell in cells])
    return table[:, 0].astype(np.uint8), table[:, 1].copy(), table[:, 2].astype(np.int32)


def _count_numbers(row: Row) -> int:
    return sum(not math.isnan(to_number(cell)) for cell in row)


def _upright(rows: Iterable[Row]) -> Iterator[Row]:
    """Turn a table whose series run along its rows, such as all values on one line."""
    rest = iter(rows)
    head = list(islice(rest, 300))
    counts = [_count_numbers(row[:400]) for row in head]
    series = [row for row, count in zip(head, counts, strict=True) if count > 2]
    longest, rows_of_numbers = max(counts, default=0), sum(count > 0 for count in counts)
    widths = {len(row) for row in series}
    headed = any(
        count < 3 and sum(map(bool, row)) >= longest > 4 and len(row) in widths
        for row, count in zip(head, counts, strict=True)
    )
    if (
        len(head) < 300
        and not headed
        and (longest > max(2 * rows_of_numbers, 12) or len(series) == 1 == rows_of_numbers)
    ):
        return map(list, zip_longest(*series, fillvalue=""))
    return chain(head, rest)


def _read(name: str, rows: Iterator[Row]) -> list[Column]:
    parts: list[list[tuple[Ints, Floats, Ints]]] = []
    vocabularies: list[dict[str, int]] = []
    count = 0

    def blanks(size: int) -> tuple[Ints, Floats, Ints]:
        return np.zeros(size, np.uint8), np.full(size, np.nan), np.zeros(size, np.int32)

    chunk_rows = 200  # until the width is known
    while chunk := list(islice(rows, chunk_rows)):
        width = max(len(parts), *map(len, chunk))
        if (count + len(chunk)) * width > limits.CELLS or width > 4 * limits.FILES:
            raise InputError(f"{name} is a table of too many columns or cells. Export only the RR intervals.")
        while len(parts) < width:
            parts.append([blanks(count)])
            vocabularies.append({"": 0})
        cells = zip_longest(*chunk, fillvalue="")
        for part, vocabulary in zip(parts, vocabularies, strict=True):
            column = next(cells, None)
            part.append(_convert(column, vocabulary) if column else blanks(len(chunk)))
        count += len(chunk)
        chunk_rows = max(200, _CHUNK // max(1, len(parts) // 10))
    columns = []
    for position, vocabulary in enumerate(vocabularies):
        kinds, values, codes = map(np.concatenate, zip(*parts[position], strict=True))
        parts[position] = []
        columns.append(Column(position, kinds, values, codes, list(vocabulary)))
    return columns


def _data_rows(column: Column, first: Column) -> slice:
    """From the first to the last value, without figures in titles and footers. Words in between are bad rows."""
    filled = np.flatnonzero(column.filled)
    words_before = np.cumsum(column.kinds == WORD)[filled]
    starts = np.flatnonzero(np.diff(words_before, prepend=-1))
    sizes = np.diff(starts, append=filled.size)
    solid = np.flatnonzero(sizes >= min(_SOLID, sizes.max()))
    low, high = int(solid[0]), int(solid[-1])
    typical = np.median(column.values[filled[starts[sizes.argmax()] :][: sizes.max()]])

    def under_heading(run: int) -> bool:
        return names_intervals(heading_above(column, int(filled[starts[run]])))

    def continues(run: int) -> bool:
        if sizes[run] == 1 and names_other(heading_above(column, int(filled[starts[run]]))):  # Mean, and its figure
            return False
        values = column.values[filled[starts[run] :][: sizes[run]]]
        return bool((values[1:] >= values[:-1]).all() and values.size > 2) or typical / 3 < values[0] < typical * 3

    headed = next((int(run) for run in solid[:20] if under_heading(run)), None)
    low = low if headed is None else headed
    while low > 0 and not under_heading(low) and continues(low - 1):
        low -= 1
    while high + 1 < sizes.size and continues(high + 1):
        high += 1
    kept = filled[starts[low] : starts[high] + sizes[high]]
    if first is not column and first.usual_kind != WORD:  # a row that opens with a word, such as Mean, is no data
        plain = np.flatnonzero(first.kinds[kept] != WORD)
        kept = kept[(0 if under_heading(low) else plain[0]) : plain[-1] + 1] if plain.size else kept
    return slice(int(kept[0]), int(kept[-1]) + 1)


def _with_bad_ends(column: Column, beside: Column) -> slice:
    """Take in a first or last row that is data by its neighbour, so that it is counted as unreadable."""
    start, stop = column.rows.start, column.rows.stop
    if start > 1 and beside.rows.start == start - 1:
        like_data = column.kinds[start - 1] != WORD or re.search(r"(\d\D?){3}", column.text(start - 1))
        if like_data and column.kinds[start - 2] in (WORD, BLANK):
            start -= 1
    if beside.rows.stop == stop + 1 and column.kinds[stop] != BLANK:
        stop += 1
    return slice(start, stop)


def heading_above(column: Column, start: int) -> str:
    """The nearest words above the data, with the line before them if they are only a unit."""
    found: list[str] = []
    for row in range(start - 1, max(start - 6, -1), -1):
        if column.filled[row]:
            break
        if column.kinds[row] == WORD:
            found.insert(0, column.text(row).lstrip("#% "))
            if not is_unit(found[0]):
                break
    return " ".join(found)


def _take_numbers_as_headings(columns: list[Column]) -> None:
    """Subjects are often headed by their numbers, which count up and are unlike the values below."""
    bare = [column for column in columns if not column.heading and not rises(column.values[column.rows][:50])]
    if len(bare) < 2 or any(c.rows.start != bare[0].rows.start or c.rows.stop < c.rows.start + 4 for c in bare):
        return
    first, *below = np.array([column.values[column.rows][:4] for column in bare]).T
    usual = np.median(below, axis=0)
    unlike = ((first < usual / 3) | (first / 3 > usual)).all() and usual.min() > 0
    in_turn = first.size > 2 and (np.diff(first) == 1).all() and (first != below[0]).any()
    if (unlike or in_turn) and first.min() > 0 and not (first % 1).any() and np.unique(first).size == first.size:
        for column, number in zip(bare, first, strict=True):
            column.heading, column.rows = f"{number:.0f}", slice(column.rows.start + 1, column.rows.stop)


def _is_spoilt_value(column: Column, row: int) -> bool:
    """Whether a text under the heading is a first value, and does not describe the column as a title does."""
    text = column.text(row)
    if not re.search(r"\d{3}", text) or not names_intervals(heading_above(column, row)):
        return False
    return len(text) < 12 and not names_intervals(text)


def read_columns(name: str, rows: Iterable[Row]) -> list[Column]:
    columns = _read(name, _upright(rows))
    filled = [column for column in columns if column.filled.any()]
    for column in filled:
        column.rows = _data_rows(column, columns[0])
    for column in filled:
        beside = next((other for other in filled if other is not column), column)
        column.rows = _with_bad_ends(column, beside)
        start = column.rows.start
        if start and _is_spoilt_value(column, start - 1):
            start -= 1
        column.rows, column.heading = slice(start, column.rows.stop), heading_above(column, start)
    _take_numbers_as_headings(filled)
    return columns
