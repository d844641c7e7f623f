"""A table of samples as text. One pass finds which rows each block has, and a block is parsed again when needed."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import compress

import numpy as np

from hrv_core._base import Bools, Floats, InputError, Source, checkpoint, in_memory, limits
from hrv_core._sheets import as_text
from hrv_core._signals.tabular.blocks import Text
from hrv_core._signals.tabular.bundle import Bundle, Channel, Rows, StampTaker, channel_of, held_rows
from hrv_core._signals.tabular.layout import Layout, layout_of
from hrv_core._signals.tabular.names import distinct, shown_name
from hrv_core._signals.tabular.packet_rows import unpacked
from hrv_core._signals.tabular.preambles import any_preamble, apple_watch
from hrv_core._signals.tabular.shape import FEWEST_SAMPLES, stretches_of
from hrv_core._tables import CLOCK, WORD, Lines, find_separator, headings

_BLOCK, _BLOCK_ROWS = 512_000, 30_000  # at most
_STRETCHES = 4
_BLOCKS_KEPT = 8
_MOST_ROWS_OF_LEADS = 16
_LEADS = re.compile(r"(lead|channel|sensor|ableitung|kanal)[ _]?(id|no|name)?", re.IGNORECASE)
_MAY_BE_WATCH = re.compile(rb"Watch\d|[\xb5\xbcu]V|\xd0\xba\xd0\x92| [+-]\d{4}\b")


@dataclass(frozen=True, eq=False)
class _Table:
    text: Text
    layout: Layout
    block_bytes: int

    def block(self, number: int) -> tuple[Lines, Bools]:
        """Its lines, and which of them are rows."""
        lines = Lines(
            self.text.lines(number * self.block_bytes, (number + 1) * self.block_bytes), self.layout.separator
        )
        is_row = np.ones(lines.widths.size, bool) if self.layout.keeps_empty_lines else ~lines.are_asides()
        if not number:
            is_row[: self.layout.start] = False
        return lines, is_row

    @property
    def blocks(self) -> int:
        return -(-self.text.size // self.block_bytes)

    def load(self, timed_by: int | None, take: StampTaker) -> Rows:
        positions = list(self.layout.columns)
        starts, worded = [0], {}
        for number in range(self.blocks):
            checkpoint()
            lines, is_row = self.block(number)
            if timed_by is not None:
                kinds, times = lines.column(positions[timed_by])
                if (is_word := is_row & (kinds == WORD)).any():  # such as a header, which takes no time
                    worded[number] = np.packbits(is_word)
                    is_row &= ~is_word
                take(starts[-1] + np.arange(np.count_nonzero(is_row)), times[is_row])
            starts.append(starts[-1] + int(np.count_nonzero(is_row)))

        block = lru_cache(_BLOCKS_KEPT if len(positions) > 8 else 0)(self.block)  # for a row that is a packet

        @lru_cache(_BLOCKS_KEPT)
        def samples(channel: int, number: int) -> Floats:
            lines, is_row = block(number)
            if number in worded:
                is_row = is_row & (np.unpackbits(worded[number], count=is_row.size) == 0)
            return lines.column(positions[channel])[1][is_row]

        def read(channel: int, start: int, stop: int) -> Floats:
            piece = np.full(stop - start, np.nan)
            for number in range(bisect_right(starts, start) - 1, bisect_left(starts, stop)):
                first = max(start, starts[number])
                part = samples(channel, number)[first - starts[number] : stop - starts[number]]
                piece[first - start :][: part.size] = part
            return piece

        return Rows(starts[-1], read)


def _table(text: Text, head: bytes) -> _Table | None:
    layout = layout_of(head)
    line_bytes = 4 * (1 + len(head) // (4 * head.count(b"\n") + 1))
    return _Table(text, layout, min(_BLOCK, _BLOCK_ROWS * line_bytes)) if layout else None


def _stacking_doubts(layout: Layout, blocks: list[tuple[Lines, Bools]]) -> tuple[str, ...]:
    """A column of subjects or leads has few values, each in many rows."""
    for position, heading in layout.columns.items():
        if any(headings.names_subject(alias) or _LEADS.fullmatch(alias) for alias in heading.aliases):
            cells = [cell for lines, is_row in blocks for cell in compress(lines.texts(position), is_row)]
            counts = np.array([count for cell, count in Counter(cells).items() if cell and count >= FEWEST_SAMPLES])
            if counts.size > 1 and counts.sum() > 0.99 * len(cells):
                return (
                    f"Column {position + 1} seems to name several subjects or leads, but all rows were read as one "
                    "signal. Give each subject a file, and each lead a column.",
                )
    return ()


def _column_bundle(table: _Table) -> Bundle:
    numbers = np.unique(np.linspace(0, max(table.blocks - 2, 0), _STRETCHES).astype(int)).tolist()
    blocks = [table.block(number) for number in numbers]
    blocks = [(lines, is_row) for lines, is_row in blocks if is_row.any()] or blocks[:1]
    channels = []
    for position, heading in table.layout.columns.items():
        parsed = [[each[is_row] for each in lines.column(position)] for lines, is_row in blocks]
        stretches = [stretch for _, values in parsed for stretch in stretches_of(values, 6 // len(parsed) + 1)]
        kinds = parsed[0][0]
        is_clock = bool(2 * np.count_nonzero(kinds == CLOCK) > np.count_nonzero(kinds > WORD))
        channels.append(Channel(heading.name, stretches, heading.unit, heading.aliases, is_clock))
    stated = table.layout.preamble
    of_rates = [each.known for each in channels if headings.names_rate(each.name) and each.known.size]
    rate_hz = stated.rate_hz or next((float(each[0]) for each in of_rates if 1 <= each[0] <= 1e6), None)
    size = round(np.count_nonzero(blocks[0][1]) * max(1, table.text.size / table.block_bytes))
    bundle = Bundle(stated.format, channels, size, table.load, rate_hz, stated.clock_s, stated.is_known)
    return replace(bundle, may_wrap=stated.may_wrap, doubts=_stacking_doubts(table.layout, blocks))


def _row_bundle(text: Text) -> Bundle | None:
    """Of a file with a long line for each channel."""
    lines = [line for line in text.lines(0, text.size).split(b"\n", 200)[:200] if line.strip()]
    long = [line.strip(b"[]() \r") for line in lines if len(line) > 2 * FEWEST_SAMPLES]
    if not 0 < len(long) <= _MOST_ROWS_OF_LEADS:
        return None
    separator = find_separator(long[0][:30_000].decode("utf-8", "ignore"))
    names, columns = [], []
    for line in long:
        kinds, values = Lines(line + b"\n", separator).row(0)
        is_named = bool(kinds[0] == WORD)
        heading = re.split(r"[\t;,|]", line[:100].decode("utf-8", "ignore"))[0] if is_named else ""
        names.append(shown_name(heading, set(), is_alone=True))
        columns.append(values[is_named:])
    size = min(column.size for column in columns)
    if size < FEWEST_SAMPLES:
        return None
    names = distinct([name or f"row {position}" for position, name in enumerate(names, 1)])
    columns = [column[:size] for column in columns]
    stated = any_preamble([line.decode() for line in lines if len(line) <= 2 * FEWEST_SAMPLES])
    channels = [channel_of(name, column) for name, column in zip(names, columns, strict=True)]
    return Bundle(stated.format, channels, size, partial(held_rows, columns), stated.rate_hz, stated.clock_s)


def states_ecg(head: bytes) -> bool:
    """Whether it opens as Apple's or OpenSignals' do. Those never hold intervals, and may name the patient."""
    return b"OpenSignals Text File" in head[:60] or _is_from_a_watch(head)


def _is_from_a_watch(head: bytes) -> bool:
    if not _MAY_BE_WATCH.search(head[:1500].replace(b"\0", b"")):
        return False
    return apple_watch(Text(in_memory(head)).lines(0, 1500).decode().split("\n")) is not None


def rows_of_beats(name: str, source: Source, bundle: Bundle) -> bytes:
    """Of a table that is too large to hold: its headings, and the rows that have an interval."""
    text = Text(source)
    if (table := _table(text, head := text.lines(0, _BLOCK))) is None:
        return b""
    layout = table.layout
    positions = [at for at, channel in zip(layout.columns, bundle.channels, strict=False) if channel.holds_beats]
    kept = bytearray(b"".join(line + b"\n" for line in head.split(b"\n", layout.start)[:-1]))
    for number in range(table.blocks):
        lines, is_row = table.block(number)
        parsed = [lines.column(position) for position in positions]
        is_row &= np.any([(kinds > WORD) & (values != 0) for kinds, values in parsed], axis=0)
        kept += lines.only(is_row)
        limits.check_file_size(name, len(kept))
    return bytes(kept)


def text_bundles(name: str, source: Source) -> list[Bundle]:
    """One, or none for what is no table of numbers."""
    if as_text(source.read(0, 4000)) is None:
        return []
    text = Text(source)
    head = text.lines(0, _BLOCK)
    lines = head.count(b"\n")
    if lines <= 2 * _MOST_ROWS_OF_LEADS and lines * 2 * FEWEST_SAMPLES < len(head):
        bundle = _row_bundle(text) if source.size <= limits.FILE_BYTES else None
        if bundle or lines <= _MOST_ROWS_OF_LEADS:  # more may be packets
            return [bundle] if bundle else []
    table = _table(text, head)
    bundle = unpacked(_column_bundle(table)) if table else None
    if not (bundle and bundle.leads) and _is_from_a_watch(source.read(0, 2000)):
        raise InputError(f"{name} is an Apple Watch ECG that is cut short or damaged. Export it again.")
    return [bundle] if bundle else []
