"""A text file as blocks of whole lines in UTF-8, each of which can be had without the others."""

import codecs
import re
import unicodedata
from functools import cache

from hrv_core._base import Source
from hrv_core._sheets import as_text, wide_encoding

_LONGEST_LINE = 20_000
_HEADINGS_BYTES = 600
_MINUS = "\u2212"
# Marks of direction, of byte order, and of thousands in Arabic.
_LEFT_OUT = "\u200e\u200f\u061c\u202a\u202b\u202c\u2066\u2067\u2068\u2069\ufeff\u066c"
_LIST = re.compile(rb'[,;\t] ?"?\[-?[\d.]+, ?-?[\d.]+,')
_AS_CELLS = bytes.maketrans(b";\t", b",,")


@cache
def _plain_signs() -> dict[int, str]:
    digits = {sign: str(unicodedata.decimal(sign)) for sign in map(chr, range(128, 0x10000)) if sign.isdecimal()}
    signs = dict(zip(f"{_MINUS}\u2013\uff0d\u066b\uff0e\xa0\u202f", "---..  ", strict=True))
    return str.maketrans(digits | signs | dict.fromkeys(_LEFT_OUT, ""))


def _with_plain_numbers(content: bytes, is_first: bool) -> bytes:
    """With ASCII digits and signs, whatever the script."""
    content = content.replace(_MINUS.encode(), b"-")
    if content.isascii():
        return content
    # Guessing a code page is slow, and matters only for the headings.
    cut = (content.find(b"\n", _HEADINGS_BYTES) + 1 or len(content)) if is_first else 0
    head = content[:cut].replace(b"\r", b"")
    text = (as_text(head) or head.decode("utf-8", "replace")) + content[cut:].decode("utf-8", "replace")
    return text.translate(_plain_signs()).encode("utf-8", "replace")


class Text:
    def __init__(self, source: Source) -> None:
        self.size, self._read = source.size, source.read
        head = source.read(0, _LONGEST_LINE)
        self._wide = wide_encoding(head)
        if self._wide in ("utf-16", "utf-32"):  # only the first block has the mark
            self._wide += "-le" if head.startswith(codecs.BOM_UTF16_LE) else "-be"
        self._has_returns = head.count(b"\r") > 3 * head.count(b"\n")
        self._has_lists = len(_LIST.findall(head)) > 5  # of samples, which are then read as cells
        self._line_end = ("\r" if self._has_returns else "\n").encode(self._wide or "ascii")

    def _after_line_end(self, content: bytes, start: int) -> int:
        width = len(self._line_end)
        end = content.find(self._line_end, start)
        while end > 0 and end % width:
            end = content.find(self._line_end, end + 1)
        return len(content) if end < 0 else end + width

    def lines(self, start: int, stop: int) -> bytes:
        """Those that follow a line end between these offsets, which are multiples of four. The first follows none."""
        content = self._read(start, stop - start + _LONGEST_LINE)
        content = content[
            self._after_line_end(content, 0) if start else 0 : self._after_line_end(content, stop - start)
        ]
        if self._wide:
            content = content.decode(self._wide, "replace").encode()
        if self._has_returns:
            content = content.replace(b"\r", b"\n")
        if self._has_lists:
            content = content.translate(_AS_CELLS, b'"[]')
        if not content.isascii():
            content = _with_plain_numbers(content, is_first=not start)
        return content + b"\n" if content and not content.endswith(b"\n") else content
