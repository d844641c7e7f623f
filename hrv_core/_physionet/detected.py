"""The beats that were found in a record's ECG, as the cache keeps them: with how they were found, and no sample.

Later releases must go on reading this format, since making it again takes the whole download.
"""

import json
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from hrv_core._base import InputError, sha256
from hrv_core._data import Detection, Recording, Understanding
from hrv_core._ecg import detector_version
from hrv_core._physionet.errors import UndetectableError
from hrv_core._physionet.loaded import Loaded, from_packed
from hrv_core._physionet.store import Store

_FORMAT = 1


def _packed(facts: dict[str, Any], numbers: bytes = b"") -> bytes:
    return zlib.compress(json.dumps({"format": _FORMAT, **facts}).encode() + b"\n" + numbers)


def _unpacked(packed: bytes) -> tuple[dict[str, Any], bytes]:
    facts, _, numbers = zlib.decompress(packed).partition(b"\n")
    return json.loads(facts), numbers


def _pack(recording: Recording) -> bytes:
    read_as = recording.read_as
    assert read_as.detection
    facts = dict(
        detection=asdict(read_as.detection),
        signal=read_as.format,
        other_leads=read_as.other_columns,
        doubts=read_as.doubts,
        clock_s=recording.clock_s,
        first_beat_s=recording.first_beat_s,
        details=dict(recording.details),
    )
    skipped_ms = np.zeros(recording.rr_ms.size) if recording.skipped_ms is None else recording.skipped_ms
    return _packed(facts, np.rint(1000 * np.r_[recording.rr_ms, skipped_ms]).astype("<i8").tobytes())


def _recording(name: str, packed: bytes) -> Recording:
    facts, numbers = _unpacked(packed)
    rr_ms, skipped_ms = np.frombuffer(numbers, "<i8").reshape(2, -1) / 1000
    detection = Detection(**facts["detection"])
    read_as = Understanding(
        facts["signal"],
        detection.lead,
        other_columns=tuple(facts["other_leads"]),
        doubts=tuple(facts["doubts"]),
        detection=detection,
    )
    return Recording(
        name,
        rr_ms,
        read_as=read_as,
        clock_s=facts["clock_s"],
        skipped_ms=skipped_ms if skipped_ms.any() else None,
        details=facts["details"],
        first_beat_s=facts["first_beat_s"],
    )


def _of_lead(path: str, lead: str) -> str:
    """Beats on a saved analysis's lead have a file of their own, and so change nothing for anyone else."""
    return f"{path}-{sha256(lead.encode(errors='replace'))[:12]}"


def _is_on(loaded: Loaded, lead: str) -> bool:
    return any(entry.detection and entry.detection.lead == lead for entry in loaded.entries)


def cached(store: Store, path: str, name: str, lead: str | None = None) -> Loaded | None:
    """Beats stay whichever detector found them, so that saved analyses do. A refusal holds only for its own."""
    if lead:
        with suppress(UndetectableError):
            if (best := cached(store, path, name)) and _is_on(best, lead):
                return best
        path = _of_lead(path, lead)
    if (packed := store.read(path)) is None:
        return None
    facts, _ = _unpacked(packed)
    if facts["format"] != _FORMAT:
        return None
    if "refusal" not in facts:
        return from_packed(name, packed, partial(_recording, name))
    if facts["detector"] == detector_version():
        raise UndetectableError(facts["refusal"])
    return None


def keep(store: Store, path: str, recording: Recording) -> Loaded:
    """Gives what the cache will give later."""
    packed = _pack(recording)
    store.write(path, packed)
    return from_packed(recording.name, packed, partial(_recording, recording.name))


def find(store: Store, path: str, lead: str | None, detect: Callable[[str | None], Recording]) -> Loaded:
    """On that lead, or else on the best. The best is kept in any case, to spare a second download."""
    if not lead:
        return keep(store, path, detect(None))
    if store.read(path) is None:
        with suppress(InputError):
            if _is_on(best := keep(store, path, detect(None)), lead):
                return best
    return keep(store, _of_lead(path, lead), detect(lead))


def refusal(name: str, error: InputError) -> UndetectableError:
    """Without the record's name, so that all with one cause are counted together."""
    cause = str(error)
    for opening, instead in ((f"{name}: its ", "Its "), (f"{name}: ", ""), (f"{name} ", "It ")):
        if cause.startswith(opening):
            return UndetectableError(instead + cause.removeprefix(opening))
    return UndetectableError(cause)


def keep_refusal(store: Store, path: str, error: UndetectableError, lead: str | None = None) -> None:
    """Or every later load would download the signal again, to the same end."""
    store.write(_of_lead(path, lead) if lead else path, _packed(dict(refusal=str(error), detector=detector_version())))
