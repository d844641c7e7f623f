"""A file's bytes, a range at a time, since a day's ECG is too large to hold."""

from collections.abc import Callable
from typing import NamedTuple


class Source(NamedTuple):
    size: int
    # Gives so many bytes from an offset, or fewer at the file's end. Several threads may call it.
    read: Callable[[int, int], bytes]


def in_memory(content: bytes) -> Source:
    return Source(len(content), lambda offset, length: content[offset : offset + length])
