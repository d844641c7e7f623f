"""One of the user's files, with those that belong to it."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass

from hrv_core._base import InputError, Source, in_memory, limits
from hrv_core._files.letters import Name

HEAD_BYTES = 4096

_STATED = Name("")
_PIECE_BYTES = 4_000_000


@dataclass(frozen=True)
class File:
    """A file that can be opened again, so that the user can overrule how it was read."""

    path: str  # relative, with forward slashes
    open: Callable[[], bytes]  # all of it, which is refused for a large signal on disk or in an archive
    group: str = ""
    header: "File | None" = None
    name: Name = _STATED
    # Where it is not held in memory: a source that reaches at least so many bytes into it.
    ranges: Callable[[int], Source] | None = None
    beside: tuple["File", ...] = ()  # of a header that stands for several signal files or segments: those
    signal: "File | None" = None  # of annotations: the ECG whose beats they mark

    def source(self) -> Source:
        return self.ranges(limits.SIGNAL_BYTES + 1) if self.ranges else in_memory(self.open())

    def head(self) -> bytes:
        """Its first bytes, or none if it cannot be opened. Reading it tells why."""
        try:
            return self.ranges(HEAD_BYTES).read(0, HEAD_BYTES) if self.ranges else self.open()[:HEAD_BYTES]
        except InputError:
            return b""

    def parts(self) -> tuple["File", ...]:
        """The other files that belong to it, and give no recording of their own: headers and signal files."""
        parts = [self.header, *self.beside, self.signal, *(self.signal.parts() if self.signal else ())]
        return tuple({part.path: part for part in parts if part and part.path != self.path}.values())

    def sha256(self) -> str:
        """Of what `open` gives, or piece by piece of a file that is too large for that."""
        try:
            return hashlib.sha256(self.open()).hexdigest()
        except InputError:
            source, state = self.source(), hashlib.sha256()
        limits.check_signal_size(self.path, source.size)
        for offset in range(0, source.size, _PIECE_BYTES):
            state.update(source.read(offset, _PIECE_BYTES))
        return state.hexdigest()
