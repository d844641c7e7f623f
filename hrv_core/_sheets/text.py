"""Bytes to text, and text to numbers, as people and spreadsheets save them."""

import codecs
import math
import re

from hrv_core._base import one_at_a_time

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_NUMBER = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?", re.ASCII)
# Only where the grouping mark cannot be the decimal one: 1 234, 1,234.5, 1.234,5 and 1,234,567.
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ \xa0\u202f'’.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)
_AS_ASCII = str.maketrans("\u2212０１２３４５６７８９．", "-0123456789.")
_MISSING = re.compile(r"n/?a|nan|null|none|missing|#n/a|#[a-z/0]+[!?]|[-+]?inf|[-–—.?]+", re.IGNORECASE)
# Code pages that turn into runs of accented letters when taken for the Western one.
_NOT_LATIN = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]


def _code_page(content: bytes) -> str:
    """The Western code page, unless whole words lie outside ASCII."""
    lines = [line for line in content[:200_000].splitlines() if re.search(rb"[\x80-\xff]{4}", line[:2000])]
    if not lines:
        return "cp1252"
    with one_at_a_time:
        from charset_normalizer import from_bytes

    best = from_bytes(b"\n".join(lines[:200]), cp_isolation=_NOT_LATIN).best()
    return best.encoding if best else "cp1252"


def _is_binary(text: str) -> bool:
    return len(_CONTROL.findall(text[:100_000])) > max(1, min(len(text), 100_000) / 100)


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:4000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.35 * len(head):  # UTF-16 without a mark: most characters are ASCII
        return "utf-16-le" if odd > even else "utf-16-be"
    if content.isascii() or _is_binary(head.decode("latin-1")):
        return "cp1252"
    text = content.decode("utf-8", "replace")
    broken, whole = text.count("\ufffd"), len(text) - len(text.encode("ascii", "ignore"))
    return "utf-8" if 4 * broken <= whole else _code_page(content)  # a stray byte does not make it a code page


def as_text(content: bytes) -> str | None:
    """The text with plain line ends, or None if the content is binary."""
    text = content.decode(_encoding(content), "replace").rstrip("\x00\x1a")
    if _is_binary(text):
        return None
    text = _CONTROL.sub("\ufffd", text)  # which leaves its row unreadable, and counted
    return text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def to_number(text: str) -> float:
    """A finite number with a decimal point or comma, or else NaN."""
    text = text.strip()
    if len(text) > 40:
        return math.nan
    if not text.isascii():
        text = text.translate(_AS_ASCII)
    if not _NUMBER.fullmatch(text):
        if not (grouped := _GROUPED.fullmatch(text)):
            return math.nan
        text = text.replace(grouped[1], "")
    value = float(text.replace(",", "."))
    return value if math.isfinite(value) else math.nan


def means_missing(text: str) -> bool:
    return _MISSING.fullmatch(text) is not None
