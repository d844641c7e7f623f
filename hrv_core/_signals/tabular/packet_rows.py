"""A table that has a packet of one lead's samples in each row."""

from dataclasses import replace

import numpy as np

from hrv_core._base import Floats
from hrv_core._ecg import is_ecg_name
from hrv_core._signals.tabular.bundle import Bundle, Channel, Rows, StampTaker
from hrv_core._signals.tabular.shape import beat_spacing

_FEWEST = 8


def _runs_along_rows(block: Floats) -> bool:
    """A row's first sample then follows on from the last of the row above, as closely as any from its neighbour."""
    block = block[np.isfinite(block).all(axis=1)]
    if len(block) < 2:
        return False
    steps = np.diff(block), block[1:, 0] - block[:-1, -1], np.diff(block, axis=0)
    along, around, down = (np.abs(each).mean() for each in steps)
    return bool(along / 2 < around < min(2 * along, 0.8 * down) and beat_spacing(block.ravel()))


def unpacked(bundle: Bundle) -> Bundle:
    """With a row for each sample, or as it is if its columns are leads."""
    leads, size = bundle.leads, len(bundle.leads)
    if size < _FEWEST:
        return bundle
    blocks = [np.column_stack(each) for each in zip(*(lead.stretches for lead in leads), strict=True)]
    if not any(map(_runs_along_rows, blocks)):
        return bundle
    timers = [channel for channel in bundle.channels if channel.names_time]
    positions = [bundle.channels.index(lead) for lead in leads]

    def load(timed_by: int | None, take: StampTaker) -> Rows:
        timer = None if timed_by is None else bundle.channels.index(timers[timed_by])
        packets = bundle.load(timer, lambda rows, times: take(size * rows, times))

        def read(_: int, start: int, stop: int) -> Floats:
            columns = [packets.read(position, start // size, -(-stop // size)) for position in positions]
            return np.column_stack(columns).ravel()[start % size :][: stop - start]

        return Rows(size * packets.size, read)

    channels = [replace(timer, stretches=[np.repeat(timer.stretches[0], size)]) for timer in timers]
    channels.append(Channel("ECG" if is_ecg_name(leads[0].name) else "samples", [block.ravel() for block in blocks]))
    return replace(bundle, channels=channels, size=size * bundle.size, load=load)
