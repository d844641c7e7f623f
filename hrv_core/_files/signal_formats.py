"""The binary formats of signals, which are known by their first bytes and read without being held whole."""

from collections.abc import Callable

from hrv_core._base import Source, limits
from hrv_core._ecg import Signal
from hrv_core._files.file import HEAD_BYTES
from hrv_core._intervals import Reading
from hrv_core._signals import is_edf, is_ishne, read_edf, read_ishne

_READERS: tuple[tuple[Callable[[bytes], bool], Callable[[str, Source, Reading], Signal]], ...] = (
    (is_ishne, lambda name, source, reading: read_ishne(name, source, reading.rate_hz)),
    (is_edf, lambda name, source, _: read_edf(name, source)),
)
_PLAIN = bytes(range(32, 127)) + b"\t\n\r"


def is_signal(head: bytes) -> bool:
    """WFDB's signal files have no mark, and are known by their header instead."""
    return any(is_own(head) for is_own, _ in _READERS)


def is_mostly_text(head: bytes) -> bool:
    """Stricter than the decoder, which finds a code page for the samples of many a signal."""
    if head.startswith((b"\xff\xfe", b"\xfe\xff")):
        head = head.decode("utf-16", "ignore").encode()
    return len(head.translate(None, _PLAIN)) <= 0.3 * len(head) and min(head, default=9) >= 9


def read_signal(name: str, source: Source, reading: Reading) -> Signal:
    """Of a file for which `is_signal` holds."""
    limits.check_signal_size(name, source.size)
    head = source.read(0, HEAD_BYTES)
    return next(read for is_own, read in _READERS if is_own(head))(name, source, reading)
