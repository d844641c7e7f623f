"""Text as cells, a block of lines at a time, so that no Python runs for each line."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hrv_core._base import Bools, Floats, InputError, Ints, limits, run_all
from hrv_core._sheets import SPACES, Row, split_line
from hrv_core._tables.parsing import parse_cells

_FIRST_BLOCK, _BLOCK = 2_000, 250_000  # the first is short, as its headings take it the slow way
_BATCH = 12  # blocks that the cores share, between checks of the limits
_HEADING_LINES = 300
_NEWLINE = ord("\n")


class Block(NamedTuple):
    """Some lines' cells in reading order, and how many of them each line has."""

    texts: pa.StringArray
    kinds: Ints
    values: Floats
    widths: Ints


def too_many_cells(name: str) -> InputError:
    return InputError(f"{name} is a table of too many columns or cells. Export only the RR intervals.")


def heading_cells(line: str, width: int) -> Row:
    """Between spaces, a heading's words are kept together in whichever way gives a cell for each column."""
    line = line.lstrip("#% ").rstrip()
    joined = re.sub(r" (?=[\[(]|interval|rate|time\b|number|no\.)", "\xa0", line, flags=re.IGNORECASE)
    by_words = [cell.replace("\xa0", " ") for cell in re.split(r"[ \t]+", joined)]
    for cells in (re.split(r"\s\s+|\t", line), by_words, line.split()):
        if len(cells) == width:
            return cells
    # Words over the wrong columns would mislead, so without figures the line is a title.
    return by_words if re.search(r"\s\d", line) else [line]


def _with_quoted_headings(text: str) -> str:
    *head, rest = text.split("\n", _HEADING_LINES)
    widths = Counter(len(split_line(line[:20_000], SPACES)) for line in head if re.search(r"\d", line))
    width = max(widths, key=widths.__getitem__, default=0)
    for number, line in enumerate(head):
        start = line.lstrip()[:1]
        if (start.isalpha() or start in ("#", "%")) and len(line) < 20_000:
            head[number] = " ".join(f'"{cell}"' for cell in heading_cells(line.replace('"', ""), width))
    return "\n".join([*head, rest])


def _blocks(text: str) -> Iterator[bytes]:
    """Whole lines, each with its line end."""
    start, size = 0, _FIRST_BLOCK
    while start < len(text):
        end = text.find("\n", start + size) + 1 or len(text)
        block = text[start:end].encode("utf-8", "replace")
        yield block if block.endswith(b"\n") else block + b"\n"
        start, size = end, _BLOCK


def _enclosed(block: bytes) -> Bools:
    """Which bytes lie between quotes or brackets. A mark that its line does not close encloses nothing."""
    data = np.frombuffer(block, np.uint8)
    line_ends, quotes = np.flatnonzero(data == _NEWLINE), np.flatnonzero(data == ord('"'))
    in_line = np.diff(np.searchsorted(quotes, line_ends), prepend=0)
    if (in_line & 1).any():
        quotes = quotes[np.repeat(in_line % 2 == 0, in_line)]
    depth = np.zeros(data.size, np.int8)
    depth[quotes[::2]], depth[quotes[1::2]] = 1, -1
    for opening, closing in (b"[]", b"()"):
        if opening not in block:
            continue
        marks = np.flatnonzero((data == opening) | (data == closing))
        left, right = marks[:-1], marks[1:]
        paired = (data[left] < data[right]) & (np.diff(np.searchsorted(line_ends, marks)) == 0)
        depth[left[paired]], depth[right[paired]] = 1, -1
    return np.cumsum(depth, dtype=np.int8) > 0


def _squeezed(data: Ints, cuts: Bools) -> tuple[Ints, Bools]:
    """With one space between cells, and none at either end of a line."""
    kept = ~(cuts & np.r_[True, (cuts | (data == _NEWLINE))[:-1]])
    data, cuts = data[kept], cuts[kept]
    kept = ~(cuts & np.r_[data[1:] == _NEWLINE, False])
    return data[kept], cuts[kept]


def cuts_in(block: bytes, separator: str, quoted: bool) -> tuple[Ints, Bools]:
    """A block's bytes, and which of them end a cell."""
    data: Ints = np.frombuffer(block, np.uint8)
    if not separator:
        return data, data == _NEWLINE
    cuts = data == ord(separator)
    if separator == SPACES:
        cuts |= data == ord("\t")
    if quoted and any(mark in block for mark in b'"[(') and len(block) < 10 * _BLOCK:
        cuts &= ~_enclosed(block)
    if separator == SPACES:
        data, cuts = _squeezed(data, cuts)
    return data, cuts | (data == _NEWLINE)


def _trimmed(cells: pa.StringArray, content: bytes) -> pa.StringArray:
    trimmed = cells
    if any(mark in content for mark in b' \t"'):
        trimmed = pc.ascii_trim(cells, ' \t"')
    if b'"' in content and not pc.all(pc.cast(pc.binary_length(trimmed), pa.bool_())).as_py():
        trimmed = pc.if_else(pc.is_in(cells, pa.array(['"', '""""'])), '"', trimmed)  # WFDB's symbol for a comment
    return trimmed if content.isascii() else pc.utf8_trim_whitespace(trimmed)


def _split_block(name: str, separator: str, quoted: bool, block: bytes) -> Block:
    data, cuts = cuts_in(block, separator, quoted)
    count = int(np.count_nonzero(cuts))
    limits.check_intervals(name, count - _BLOCK)  # all on one line
    ends = np.flatnonzero(cuts)
    widths = np.diff(np.flatnonzero(data[ends] == _NEWLINE), prepend=-1).astype(np.int32)
    content = (data | -cuts.view(np.uint8)).tobytes().translate(None, b"\xff")  # no UTF-8 holds that byte
    offsets = np.zeros(count + 1, np.int32)
    np.subtract(ends, np.arange(count), out=offsets[1:], casting="unsafe")
    texts = _trimmed(pa.StringArray.from_buffers(count, pa.py_buffer(offsets), pa.py_buffer(content)), content)
    return Block(texts, *parse_cells(texts), widths)


def split_cells(name: str, text: str, separator: str, quoted: bool) -> list[Block]:
    if not separator.isascii():
        text, separator = text.replace(separator, "\t"), "\t"
    if separator == SPACES:
        text = _with_quoted_headings(text if text.isascii() else re.sub(r"[^\S\n\t]", " ", text))
    blocks: list[Block] = []
    unread = _blocks(text)
    while batch := list(islice(unread, _BATCH)):
        blocks += run_all(partial(_split_block, name, separator, quoted), batch)
        limits.check_rows(name, sum(block.widths.size for block in blocks))
        if sum(block.kinds.size for block in blocks) > limits.CELLS:
            raise too_many_cells(name)
    return blocks
