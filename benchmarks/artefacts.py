"""The artefact detector against mitdb's beat labels, which are the work of that database's contributors."""

from collections.abc import Iterator

import numpy as np

from benchmarks.common import print_table, real_cohort
from hrv_core._base import Ints
from hrv_core._files.wfdb import BEAT_CODES, decode_annotations
from hrv_core._physionet.store import Store
from hrv_core._prepare import detect
from hrv_core._prepare.artefacts import Artefact

_MS = 1000 / 360
_ECTOPIC = [BEAT_CODES[symbol] for symbol in "VrAaJSFEejn!"]
_ON_TIME = [BEAT_CODES[symbol] for symbol in "NLRB/f"]
_FIBRILLATION = b"(AF"  # how the rhythm notes of atrial fibrillation and flutter begin


def _detect(samples: Ints) -> Ints:
    return detect(np.diff(samples).astype(float) * _MS, _MS)


def label_counts(samples: Ints, codes: Ints) -> list[int]:
    """Ectopic beats with a flagged interval on either side, and all; unflagged on-time intervals, and all."""
    flagged = _detect(samples) > 0
    found = (np.r_[False, flagged] | np.r_[flagged, False])[np.isin(codes, _ECTOPIC)]
    on_time = np.isin(codes, _ON_TIME)
    spared = ~flagged[on_time[:-1] & on_time[1:]]
    return [int(found.sum()), found.size, int(spared.sum()), spared.size]


def _planted_counts(samples: Ints, rng: np.random.Generator) -> list[int]:
    """Every 100th beat is deleted, and in a second copy doubled at a random time: flagged, named right, and all."""
    at = np.arange(50, samples.size - 50, 100)
    missed = _detect(np.delete(samples, at))[at - 1 - np.arange(at.size)]
    between = (samples[at - 1] + rng.uniform(0.25, 0.75, at.size) * (samples[at] - samples[at - 1])).astype(int)
    extra = _detect(np.insert(samples, at, between))[at - 1 + np.arange(at.size)]
    parts = (missed > 0, missed == Artefact.MISSED, extra > 0, extra == Artefact.EXTRA)
    return [*(int(part.sum()) for part in parts), at.size]


def _rows() -> Iterator[list[str]]:
    counts, planted, regular, rng = [], [], [], np.random.default_rng(0)
    for name in real_cohort("mitdb").names:
        content = Store().read(f"mitdb/1.0.0/{name[6:]}.atr") or b""
        samples, codes = decode_annotations(name, content)
        beats = np.isin(codes, list(BEAT_CODES.values()))
        counts.append(label_counts(samples[beats], codes[beats]))
        planted.append(_planted_counts(samples[beats], rng))
        regular.append(_FIBRILLATION not in content and counts[-1][1] < 0.05 * beats.sum())
    for title, keep in (
        ("All", np.ones(48, bool)),
        ("Under 5% ectopic, no atrial fibrillation or flutter", np.array(regular)),
    ):
        found, ectopic, spared, on_time = np.array(counts)[keep].sum(axis=0)
        missed, as_missed, extra, as_extra, total = np.array(planted)[keep].sum(axis=0)
        yield [
            f"{title} ({keep.sum()})",
            f"{found / ectopic:.1%} of {ectopic:,}",
            f"{spared / on_time:.1%} of {on_time:,}",
            f"{missed / total:.1%} ({as_missed / total:.0%})",
            f"{extra / total:.1%} ({as_extra / total:.0%})",
        ]


if __name__ == "__main__":
    print_table(
        ["records", "sensitivity", "specificity", "missed beats found (named)", "extra beats found (named)"], _rows()
    )
