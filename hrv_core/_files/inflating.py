"""Any range of a gzip file or a ZIP entry, without unpacking it to memory or to disk.

Deflate can only be read from its start. So the decoder's state is kept every few MB, and a read starts from there.
"""

import threading
import zlib
from typing import Any, NamedTuple

from cachetools import LRUCache

from hrv_core._base import InputError, Source, checkpoint, limits

_BLOCK_BYTES = 1_000_000
_FED_BYTES = 16_000
_KEPT_BLOCKS = 7
_BLOCKS_A_STATE = 8
_GZIP, _BARE = 31, -15


class _State(NamedTuple):
    decoder: Any
    fed: int  # bytes of the packed source
    crc: int  # of all that came out


class _Blocks:
    def __init__(self, packed: Source, kind: int, block_bytes: int, damage: str, crc: int | None = None) -> None:
        self._packed, self._kind, self._block_bytes, self._damage, self._crc = packed, kind, block_bytes, damage, crc
        self._states = [_State(zlib.decompressobj(kind), 0, 0)]
        self._kept = LRUCache[int, tuple[bytes, _State]](_KEPT_BLOCKS)  # each with the state after it
        self._lock = threading.Lock()

    def _inflate(self, state: _State) -> tuple[bytes, _State]:
        """The block that follows."""
        decoder, fed, crc = state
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
        if self._crc is not None:
            crc = zlib.crc32(block, crc)
            if decoder.eof:
                if crc != self._crc:
                    raise InputError(self._damage)
                self._crc = None  # once is enough
        return block, _State(decoder, fed, crc)

    def block(self, number: int) -> bytes:
        with self._lock:
            if number in self._kept:
                return self._kept[number][0]
            known = min(number // _BLOCKS_A_STATE, len(self._states) - 1)
            first, state = known * _BLOCKS_A_STATE, self._states[known]
            if nearer := [each for each in self._kept if first <= each < number]:
                first, state = max(nearer) + 1, self._kept[max(nearer)][1]
            for each in range(first, number + 1):
                block, state = self._kept[each] = self._inflate(state)
                if each + 1 == len(self._states) * _BLOCKS_A_STATE:
                    self._states.append(state)
            return block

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
