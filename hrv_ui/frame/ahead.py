"""Computes the frames that browsers ask for, in one thread and in the server's spare time.

A browser asks for a few at a time, so the work stops by itself when the pointer or the visitor leaves.
"""

import asyncio
import json
import logging
import math
import secrets
import time
import zlib
from collections.abc import Hashable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import NamedTuple
from weakref import WeakValueDictionary

from plotly.io.json import to_json_plotly

from hrv_core._analysis import Analysis
from hrv_core._base import Cache, TooHeavyError, while_waiting
from hrv_core._views import Results, Stop, frame
from hrv_ui.frame.spare_time import GiveWayError, SpareTime

_BATCH_S = 0.12  # a reply leaves after this long, with the frames that it has
_MOST_IN_A_REPLY = 50
_MOST_WAITING = 4  # batches
_MOST_INTERVALS = 1_200_000  # in all windows; longer ones would push the pages' own out of the cache
_NO_FRAME = b"null"

SPARE_TIME = SpareTime()
_SHARED = Cache(max_bytes=8_000_000)
_WORKER = ThreadPoolExecutor(1, thread_name_prefix="hrv-ahead")


class _Packed(NamedTuple):
    data: bytes

    @property
    def nbytes(self) -> int:
        return len(self.data)


@dataclass(frozen=True, eq=False)
class Reel:
    """The frames of one slider on one page."""

    results: Results
    analysis: Analysis
    parameter: str
    stops: tuple[Stop, ...]
    shared_as: Hashable | None  # its key among all visitors, if it holds nothing of this one's own

    def is_too_long(self, index: int) -> bool:
        length, present = self.stops[index] or math.inf, self.analysis.settings.N or math.inf
        if self.parameter != "N" or length <= present:
            return False
        return sum(min(length, member.recording.size) for member in self.analysis.cohort.members) > _MOST_INTERVALS

    def stored(self, index: int) -> bytes | None:
        packed: _Packed | None = _SHARED.peek((self.shared_as, index)) if self.shared_as else None
        return zlib.decompress(packed.data) if packed else None


@dataclass(eq=False)
class Offer:
    """What one visitor's browser may ask for. The session holds it, so it ends with the session."""

    token: str = field(default_factory=lambda: secrets.token_urlsafe(24))
    reels: Mapping[str, Reel] = field(default_factory=dict)
    requests: int = 0

    def __post_init__(self) -> None:
        _OFFERS[self.token] = self


_OFFERS: WeakValueDictionary[str, Offer] = WeakValueDictionary()
_waiting: set[object] = set()


def _computed(reel: Reel, analysis: Analysis, index: int) -> bytes:
    if reel.is_too_long(index):
        return _NO_FRAME
    try:
        found = frame(reel.results, analysis, reel.parameter, reel.stops[index], reel.stops)
    except TooHeavyError:
        return _NO_FRAME
    except GiveWayError:
        raise
    except Exception:  # the other stops may still work, and the page will show this fault on release
        logging.getLogger(__name__).exception("A slider's frame could not be computed.")
        return _NO_FRAME
    text: bytes = to_json_plotly(found).encode()
    if reel.shared_as:
        _SHARED.get((reel.shared_as, index), lambda: _Packed(zlib.compress(text, 1)))
    return text


def _batch(offer: Offer, name: str, wanted: list[int], request: int) -> dict[int, bytes]:
    """The first of the `wanted` frames, as far as there is time and the request is the visitor's latest."""
    found: dict[int, bytes] = {}
    reel, ends_at = offer.reels.get(name), time.monotonic() + _BATCH_S
    if reel is None:
        return found

    def check(share: float = 0.0) -> None:
        SPARE_TIME.check()
        if offer.requests != request or name not in offer.reels:
            raise GiveWayError

    analysis = replace(reel.analysis, progress=check)
    try:
        with SPARE_TIME.in_use(), while_waiting(check):
            for index in wanted:
                check()
                found[index] = reel.stored(index) or _computed(reel, analysis, index)
                if time.monotonic() > ends_at:
                    break
    except GiveWayError:
        pass
    return found


def _reply(frames: Mapping[int, bytes], wait_s: float) -> bytes:
    listed = b",".join(b'"%d":%b' % pair for pair in frames.items())
    return b'{"wait_ms":%d,"frames":{%b}}' % (round(1000 * wait_s), listed)


def _read(body: bytes) -> tuple[Offer, str, list[int]] | None:
    try:
        asked = json.loads(body)
    except (ValueError, RecursionError):
        return None
    match asked:
        case {"token": str(token), "reel": str(name), "wanted": list(wanted)} if offer := _OFFERS.get(token):
            return offer, name, [index for index in wanted if type(index) is int and index >= 0]
    return None


async def answer(body: bytes) -> bytes | None:
    """Runs in the server's event loop, so it computes nothing itself."""
    asked = _read(body)
    if asked is None:
        return None
    offer, name, wanted = asked
    offer.requests += 1
    reel = offer.reels.get(name)
    if reel is None:  # the page is being drawn again
        return _reply({}, SPARE_TIME.pause_s(offer.token))
    wanted = [index for index in wanted if index < len(reel.stops)][:_MOST_IN_A_REPLY]
    wait_s = SPARE_TIME.wait_s(offer.token) if len(_waiting) < _MOST_WAITING else SPARE_TIME.pause_s(offer.token)
    stored = {index: text for index in wanted if (text := reel.stored(index))}
    if stored or wait_s:
        return _reply(stored, 0 if stored else wait_s)
    _waiting.add(place := object())
    try:
        frames = await asyncio.wrap_future(_WORKER.submit(_batch, offer, name, wanted, offer.requests))
    finally:
        _waiting.discard(place)
    return _reply(frames, 0 if frames else SPARE_TIME.pause_s(offer.token))
