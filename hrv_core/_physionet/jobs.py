"""Signals are large, so their download is planned first, and begins only once its size has been said."""

import math
import posixpath
from collections.abc import Callable, Sequence
from typing import NamedTuple

from hrv_core._base import InputError, counted
from hrv_core._physionet.catalogue import Database
from hrv_core._physionet.errors import DownloadError, MissingError, RefusedError
from hrv_core._physionet.loaded import Loaded
from hrv_core._physionet.traffic import size_text

RANGES_IGNORED = (
    "This server does not send parts of files, so each Holter has to be read from its start up to its slice. That is "
    "about 25 times the size that was stated."
)


class Job(NamedTuple):
    """The download of one record's ECG, and the search for its beats."""

    nbytes: int | None  # None where the server does not tell
    run: Callable[[], Loaded]


class Consent(NamedTuple):
    """Leave to download signals. `tell` hears the size before the first is asked for, and whatever raises the cost."""

    tell: Callable[[str], None]
    most_bytes: float = math.inf


class Download(NamedTuple):
    records: int
    nbytes: int
    unknown: int = 0  # records whose size is not counted

    @classmethod
    def of(cls, jobs: Sequence[Job]) -> "Download":
        sizes = [job.nbytes for job in jobs if job.nbytes is not None]
        return cls(len(jobs), sum(sizes), len(jobs) - len(sizes))

    @property
    def size(self) -> str:
        if self.unknown == self.records:
            return "an unknown amount"
        return f"{'over' if self.unknown else 'about'} {size_text(self.nbytes)}"

    @property
    def sentence(self) -> str:
        return (
            f"The beats of {counted(self.records, 'record')} have to be found in the ECG, which means downloading "
            f"{self.size}. Only the beats are kept."
        )

    def check(self, most_bytes: float) -> None:
        if self.nbytes > most_bytes:
            raise InputError(
                f"That is {self.size} of ECG, and this shared server downloads at most {size_text(most_bytes)}. "
                "Choose fewer records, or load them on your own computer."
            )


def for_any_record(database: Database, record: str, error: DownloadError) -> DownloadError:
    """Without the record's name, so that all with one cause are counted together."""
    if isinstance(error, MissingError) and not isinstance(error, RefusedError):
        return MissingError("The server lacks its header or its signal.")
    stem = f"{database.folder}/{record.removesuffix('.edf')}"
    return type(error)(str(error).replace(stem, f"{posixpath.dirname(stem)}/*"))
