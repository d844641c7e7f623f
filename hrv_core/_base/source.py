"""A file's bytes, a range at a time, since a day's ECG is too large to hold."""

import io
from collections.abc import Callable
from typing import NamedTuple


class Source(NamedTuple):
    size: int
    # Gives so many bytes from an offset, or fewer at the file's end. Several threads may call it.
    read: Callable[[int, int], bytes]


def in_memory(content: bytes) -> Source:
    return Source(len(content), lambda offset, length: content[offset : offset + length])


class Stream(io.BufferedIOBase):
    """A source as an open file, for a library that wants one."""

    def __init__(self, source: Source) -> None:
        self._source, self._at = source, 0

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._at

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._at = max(offset + (0, self._at, self._source.size)[whence], 0)
        return self._at

    def read(self, size: int | None = -1) -> bytes:
        left = max(self._source.size - self._at, 0)
        content = self._source.read(self._at, left if size is None or size < 0 else min(size, left)) if left else b""
        self._at += len(content)
        return content
