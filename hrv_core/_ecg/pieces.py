"""Goes through a lead five minutes at a time, so that a day takes no more memory than that."""

from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hrv_core._base import Floats, Progress, run_all
from hrv_core._ecg.candidates import Candidates, candidates_in
from hrv_core._ecg.conditioning import converter_step, holes_in, runs
from hrv_core._ecg.lead import Lead

_PIECE_S = 300
_AT_ONCE = 2  # each piece in hand takes about 15 MB
_MARGIN_S = 10  # for the filters and the detector's thresholds to settle
_ENOUGH_HZ = 180
_TWINS_S = 0.01


class Scan(NamedTuple):
    """With times from the lead's first sample."""

    candidates: Candidates
    present_s: Floats  # the start and the end of each stretch that has a signal, as (stretch, 2)


def _pieces(lead: Lead) -> list[tuple[int, int]]:
    """Those that hold any samples. A gap may be years long."""
    size = round(_PIECE_S * lead.rate_hz)
    numbers = {number for start, stop in lead.stretches.tolist() for number in range(start // size, -(-stop // size))}
    return [(number * size, min((number + 1) * size, lead.end)) for number in sorted(numbers)]


def _scan_piece(lead: Lead, piece: tuple[int, int]) -> Scan:
    margin = round(_MARGIN_S * lead.rate_hz)
    first = max(piece[0] - margin, 0)
    ecg = lead.between(first, min(piece[1] + margin, lead.end))
    step = converter_step(ecg)
    together = max(1, int(lead.rate_hz // _ENOUGH_HZ))
    if together > 1:
        ecg = ecg[: ecg.size // together * together].reshape(-1, together) @ np.full(together, 1 / together)
    rate_hz, first_s = lead.rate_hz / together, (first + (together - 1) / 2) / lead.rate_hz
    holes = holes_in(ecg, rate_hz)
    found = candidates_in(ecg, holes, rate_hz, step)
    found = found._replace(times_s=found.times_s + first_s)
    start_s, end_s = piece[0] / lead.rate_hz, piece[1] / lead.rate_hz
    # A burst on the border may come from both sides, but never from neither.
    is_own = (found.times_s.max(axis=1) >= start_s - 0.05) & (found.times_s.min(axis=1) < end_s + 0.05)
    present_s = np.clip(first_s + runs(~holes) / rate_hz, start_s, end_s)
    return Scan(found.only(is_own), present_s[present_s[:, 1] > present_s[:, 0]])


def _without_twins(bursts: Candidates, before: Candidates) -> Candidates:
    """Leaves out those that the piece before has too."""
    apart_s = np.abs(bursts.times_s[:2, None] - before.times_s[-2:]).min(axis=(1, 2), initial=np.inf)
    return bursts.only(slice(np.count_nonzero(apart_s < _TWINS_S), None))


def _merged(spans_s: Floats) -> Floats:
    """Stretches that touch become one."""
    if not spans_s.size:
        return spans_s
    apart = spans_s[1:, 0] - spans_s[:-1, 1] > 1e-6
    return np.column_stack([spans_s[np.r_[True, apart], 0], spans_s[np.r_[apart, True], 1]])


def scan(lead: Lead, pieces: list[tuple[int, int]] | None = None, progress: Progress | None = None) -> Scan:
    """Of all of it, or of these pieces, which are given by their places."""
    parts = run_all(partial(_scan_piece, lead), pieces or _pieces(lead), progress, _AT_ONCE)
    later = [_without_twins(part.candidates, before.candidates) for before, part in pairwise(parts)]
    columns = zip(parts[0].candidates, *later, strict=True)
    return Scan(Candidates(*map(np.concatenate, columns)), _merged(np.concatenate([part.present_s for part in parts])))
