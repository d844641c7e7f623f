"""What each cell holds. A cell's shape is its text with every digit a 1, and each distinct shape is judged once."""

import math
import re
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hrv_core._base import Bools, Floats, Ints
from hrv_core._sheets import means_missing, to_number

# 640,655 is a NUMBER_OR_LIST until its column has been weighed.
BLANK, MISSING, WORD, NUMBER, CLOCK, LIST, NUMBER_OR_LIST = range(7)

_TO_SHAPE = bytes.maketrans(b"023456789", b"111111111")
_LONGEST_LIST = 1_000_000
_CLOCK_SHAPES = 30  # of a block, that are read in bulk

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_DATE = rf"(?:[a-z]{{3}},? )?(?:[\d./-]{{6,10}}|\d\d?[ -]{_MONTH}[ -]\d{{2,4}}|{_MONTH} \d\d?(?:,? \d{{4}})?|\d+ days?)"
_CLOCK = re.compile(
    rf"\[?(?:{_DATE},?[ T_] ?)?(?:(\d{{1,3}}):)?(\d{{1,4}}):(\d\d(?:[.,]\d+|:\d{{3}})?)(?![:\d])(?:\s?([AP])M)?",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"-?1{1,20}(?:[.,]1{0,20})?(?:[eE][+-]?1{1,2})?")  # and so finite
_DRESSED = re.compile(r"(?:(?:rri?|ibi) ?[=:] ?|')?([\d.,]+)(?: ?m?s(?:ec)?|')?", re.IGNORECASE)  # RR=812 ms, '812
_BY_COMMAS = re.compile(r"\d{3,4}(?:\.\d+)?(?:,\d{3,4}(?:\.\d+)?)+")
_ITEM = r"""["']{0,2}(?:-?\d++(?:\.\d*+)?+(?: ?ms)?|none|nan|null)["']{0,2}"""
_LIST = re.compile(
    rf"(?:c?\(|[\[{{])?[ |]*+(?:{_ITEM}(?:[ ,;|/:_]++{_ITEM})*+[,;|]?)? *+[\])}}]?|\d{{3,4}}(?:-\d{{3,4}})+",
    re.IGNORECASE,
)
_DAY = re.compile(r"\d{1,4}[/_]\d\d?[/_]\d{1,4}\b")


def _clock_seconds(clock: re.Match[str], hours: Any, minutes: Any, seconds: Any) -> Any:
    if clock[4]:
        hours = hours % 12 + (12 if clock[4].upper() == "P" else 0)
    return hours * 3600 + minutes * 60 + seconds


def parse_cell(text: str) -> tuple[int, float]:
    """The kind and the value of one cell. A clock time counts in seconds."""
    if not text:
        return BLANK, math.nan
    if len(text) <= 200:
        dressed = _DRESSED.fullmatch(text)
        value = to_number(dressed[1] if dressed else text)
        if not math.isnan(value) and not re.fullmatch(r"\d{3}( \d{3})+", text):
            return NUMBER_OR_LIST if _BY_COMMAS.fullmatch(text) else NUMBER, value
        if clock := _CLOCK.match(text):
            seconds = to_number(clock[3].replace(":", "."))
            return CLOCK, _clock_seconds(clock, int(clock[1] or 0), int(clock[2]), seconds)
        if means_missing(text):
            return MISSING, math.nan
    is_list = len(text) <= _LONGEST_LIST and _LIST.fullmatch(text) and not _DAY.match(text)
    return LIST if is_list and (re.search(r"\d", text) or text in ("[]", "()", "{}")) else WORD, math.nan


@lru_cache(maxsize=1000)
def _kind_of(shape: str) -> int:
    return parse_cell(shape)[0]


def _in_numpy(numbers: pa.Array, dtype: type[np.generic]) -> NDArray[Any]:
    """By its buffer, here and in `cells_at`: Arrow's own conversions import pandas, which takes 55 MB."""
    return np.frombuffer(numbers.buffers()[1], dtype, len(numbers))


def cells_at(cells: pa.StringArray, places: Ints) -> pa.StringArray:
    buffer = pa.py_buffer(np.ascontiguousarray(places, np.int64))
    return cells.take(pa.Array.from_buffers(pa.int64(), places.size, [None, buffer]))


def _bytes_of(cells: pa.StringArray) -> tuple[Ints, bytes]:
    """Where each cell starts, and all their text."""
    _, offsets, content = cells.buffers()
    return np.frombuffer(offsets, np.int32, len(cells) + 1), content.to_pybytes() if content else b""


def _clocks(clock: re.Match[str], content: bytes, starts: Ints) -> Floats:
    """Clock times of one shape, whose digits stand in the same places."""
    data = np.frombuffer(content, np.uint8)

    def field(group: int) -> Floats:
        digits = [place for place in range(*clock.span(group)) if clock.string[place] == "1"][:15]
        value = np.zeros(starts.size)
        for place in digits:
            value = value * 10 + (data[starts + place] - ord("0"))
        return value / 10 ** (len(digits) - 2) if group == 3 else value

    return _clock_seconds(clock, field(1), field(2), field(3))


def _numbers(offsets: Ints, content: bytes, wanted: Bools) -> Floats:
    """Of the wanted cells, and NaN for the others. Raises if one is no number."""
    valid = None if wanted.all() else pa.py_buffer(np.packbits(wanted, bitorder="little"))
    cells = pa.StringArray.from_buffers(wanted.size, pa.py_buffer(offsets), pa.py_buffer(content), valid)
    values = _in_numpy(pc.cast(cells, pa.float64()), np.float64).copy()
    if valid is not None:
        values[~wanted] = np.nan
    return values


def _by_shape(cells: pa.StringArray, offsets: Ints, content: bytes) -> tuple[Ints, Floats]:
    in_shapes = pa.py_buffer(content.translate(_TO_SHAPE))
    encoded = pa.StringArray.from_buffers(len(cells), pa.py_buffer(offsets), in_shapes).dictionary_encode()
    shapes, which = encoded.dictionary.to_pylist(), _in_numpy(encoded.indices, np.int32).astype(np.intp)
    shape_kinds = np.array([_kind_of(shape) if len(shape) < 40 else parse_cell(shape)[0] for shape in shapes], np.uint8)
    is_plain = np.array([_PLAIN.fullmatch(shape) is not None for shape in shapes])
    kinds, values = shape_kinds.take(which), _numbers(offsets, content.replace(b",", b"."), is_plain.take(which))

    one_by_one = np.isin(shape_kinds, (NUMBER, CLOCK, NUMBER_OR_LIST)) & ~is_plain
    one_by_one |= [shape.startswith("#") for shape in shapes]  # the 0 of #DIV/0! is no mere digit
    for shape in np.flatnonzero(shape_kinds == CLOCK)[:_CLOCK_SHAPES]:
        if shapes[shape].isascii() and (clock := _CLOCK.match(shapes[shape])):
            alike = np.flatnonzero(which == shape)
            values[alike] = _clocks(clock, content, offsets[alike].astype(np.intp))
            one_by_one[shape] = False
    if one_by_one.any():
        rest = one_by_one[which]
        distinct = cells_at(cells, np.flatnonzero(rest)).dictionary_encode()
        parsed = np.array([parse_cell(text) for text in distinct.dictionary.to_pylist()])
        kinds[rest], values[rest] = parsed[_in_numpy(distinct.indices, np.int32)].T

    return kinds, values


def parse_cells(cells: pa.StringArray) -> tuple[Ints, Floats]:
    """As `parse_cell` of each."""
    offsets, content = _bytes_of(cells)
    sizes = np.diff(offsets)
    if not content.translate(None, b"0123456789.-") and sizes.max() <= 40:
        with suppress(pa.ArrowInvalid):  # such as a date
            return (sizes > 0) * np.uint8(NUMBER), _numbers(offsets, content, sizes > 0)
    return _by_shape(cells, offsets, content)
