"""A recording as a cohort holds it: its facts at hand, and its intervals on request.

A day's intervals take a megabyte, and most views need only a window of them.
"""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from hrv_core._base import Floats
from hrv_core._data.long_gaps import LongGaps, long_gaps
from hrv_core._data.recording import Detection, Recording

_GAP_MS = 2500


def intervals_sha256(rr_ms: Floats) -> str:
    """For saved analyses, so fixed for good: of the intervals as whole ns, 64 bits, little-endian."""
    return hashlib.sha256(np.minimum(rr_ms * 1e6, 2.0**62).round().astype("<i8").tobytes()).hexdigest()


def _itself(recording: Recording) -> Recording:
    return recording


@dataclass(frozen=True, eq=False)
class Entry:
    name: str
    digest: bytes  # for caches
    sha256: str  # for saved analyses
    size: int
    duration_s: float
    heart_rate: float
    resolution_ms: float
    gaps: int  # stretches that the device skipped, and intervals too long to be one beat
    gaps_s: float
    long_gaps: LongGaps  # by this heart's own pace
    lacks_beats: bool
    labelled: bool
    details: Mapping[str, str]
    load: Callable[[], Recording]  # can be pickled, for workers
    nbytes: int = 0
    detection: Detection | None = None

    @property
    def follows_beat_rule(self) -> bool:
        """Whether "normal beats only" applies: by labels, or by the artefact detector to beats found in an ECG."""
        return self.labelled or self.detection is not None

    @classmethod
    def of(cls, recording: Recording, load: Callable[[], Recording] | None = None, nbytes: int = 0) -> Self:
        skipped = np.array([]) if recording.skipped_ms is None else recording.skipped_ms
        gaps = np.r_[skipped[skipped > 0], recording.rr_ms[recording.rr_ms > _GAP_MS]]
        return cls(
            recording.name,
            recording.digest,
            intervals_sha256(recording.rr_ms),
            recording.rr_ms.size,
            recording.duration_s,
            recording.heart_rate,
            recording.resolution_ms,
            gaps.size,
            float(gaps.sum()) / 1000,
            long_gaps(recording.rr_ms),
            bool(recording.after_gap().any()),
            recording.normal is not None,
            recording.details,
            load or partial(_itself, recording),
            nbytes,
            recording.read_as.detection,
        )
