"""How much of a signal download has arrived, and whether more may."""

import math
from threading import Lock

from hrv_core._physionet.errors import OfflineError


def size_text(size: float) -> str:
    """To two digits."""
    rounded = float(f"{size:.2g}")
    if rounded >= 1e9:
        return f"{rounded / 1e9:,g} GB"
    return f"{max(rounded, 1e5) / 1e6:g} MB"


class Traffic:
    """Of one batch, shared by its threads."""

    def __init__(self, most_bytes: float = math.inf) -> None:
        self.received = 0
        self.ignores_ranges = False
        self._most_bytes, self._lock = most_bytes, Lock()

    def count(self, size: int) -> None:
        """A stated size is an estimate, so the limit also holds for what does arrive."""
        with self._lock:
            self.received += size
        if self.received > self._most_bytes:
            raise OfflineError(
                f"The download passed {size_text(self._most_bytes)}, which is this shared server's limit."
            )
