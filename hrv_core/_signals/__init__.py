"""Files of sampled signals, as channels that are read a piece at a time."""

from hrv_core._signals.source import Source, in_memory

__all__ = ["Source", "in_memory"]
