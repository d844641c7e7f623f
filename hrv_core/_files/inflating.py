"""Any range of a gzip file or a ZIP entry, without unpacking it to memory or to disk.

Deflate can only be read from its start. So the decoder's state is kept every few MB, and a read starts from there.
"""

import threading
import zlib
from typing import Any, NamedTuple

from cachetools import LRUCache

from hrv_core._base import InputError, checkpoint, limits
from hrv_core._signals import Source

_BLOCK_BYTES = 4_000_000
_FED_BYTES = 16_000
_KEPT_BLOCKS = 3
_GZIP, _BARE = 31, -15


class _State(NamedTuple):
    decoder: Any
    fed: int  # bytes of the packed source
    crc: int  # of all that came out


class _Blocks:
    def __init__(self, packed: Source, kind: int, block_bytes: int, damage: str, crc: int | None = None) -> None:
        self._packed, self._kind, self._block_bytes, self._damage, self._crc = packed, kind, block_bytes, damage, crc
        self._states = [_State(zlib.decompressobj(kind), 0, 0)]
        self._kept = LRUCache[int, bytes](_KEPT_BLOCKS)
        self._lock = threading.Lock()

    def _inflate(self, number: int) -> bytes:
        """One block, of which the state is known."""
        decoder, fed, crc = self._states[number]
        decoder, parts, lacking = decoder.copy(), [], self._block_bytes
        while lacking:
            if decoder.eof:
                if self._kind != _GZIP or self._packed.read(fed, 2) != b"\x1f\x8b":
                    break
                decoder = zlib.decompressobj(_GZIP)  # a gzip file may be several, one after the other
            packed = self._packed.read(fed, _FED_BYTES)
            try:
                parts.append(decoder.decompress(packed, lacking))
            except zlib.error:
                raise InputError(self._damage) from None
            if not packed and not parts[-1] and not decoder.eof:
                raise InputError(self._damage)
            fed += len(packed) - len(decoder.unused_data if decoder.eof else decoder.unconsumed_tail)
            lacking -= len(parts[-1])
        block = b"".join(parts)
        if number + 1 == len(self._states):
            if self._crc is not None:
                crc = zlib.crc32(block, crc)
                if decoder.eof and crc != self._crc:
                    raise InputError(self._damage)
            self._states.append(_State(decoder, fed, crc))
        return block

    def block(self, number: int) -> bytes:
        with self._lock:
            if number not in self._kept:
                for each in range(min(number, len(self._states) - 1), number + 1):
                    self._kept[each] = self._inflate(each)
            return self._kept[number]

    def source(self, size: int) -> Source:
        def read(offset: int, length: int) -> bytes:
            stop, parts = min(offset + length, size), []
            while offset < stop:
                number, start = divmod(offset, self._block_bytes)
                parts.append(self.block(number)[start : start + stop - offset])
                if not parts[-1]:
                    raise InputError(self._damage)
                offset += len(parts[-1])
            return b"".join(parts)

        return Source(size, read)


def gunzipped(name: str, packed: Source, reach: int) -> Source:
    """Its size shows only by going through it, which stops at `reach`."""
    block_bytes = min(reach, _BLOCK_BYTES)
    blocks, size = _Blocks(packed, _GZIP, block_bytes, f"{name} is damaged or cut short. Export it again."), 0
    while size < reach and not size % block_bytes and (block := blocks.block(size // block_bytes)):
        size += len(block)
        limits.check_expansion(name, packed.size, size)
        checkpoint()
    return blocks.source(size)


def inflated(packed: Source, size: int, crc: int, damage: str, reach: int) -> Source:
    """A ZIP entry. Its checksum is compared when its end is first read."""
    return _Blocks(packed, _BARE, min(reach, _BLOCK_BYTES), damage, crc).source(size)
