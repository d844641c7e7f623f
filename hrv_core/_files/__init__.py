"""Beat files to recordings."""

from hrv_core._files.api import read_recording, read_recordings
from hrv_core._files.batch import (
    File,
    Outcome,
    arrange,
    files_at,
    from_disk,
    named_remarks,
    read_file,
    read_path,
    remarks,
    unpack,
)
from hrv_core._files.intervals import HOLDS, UNITS, Reading
from hrv_core._files.wfdb import read_wfdb

__all__ = [
    "HOLDS",
    "UNITS",
    "File",
    "Outcome",
    "Reading",
    "arrange",
    "files_at",
    "from_disk",
    "named_remarks",
    "read_file",
    "read_path",
    "read_recording",
    "read_recordings",
    "read_wfdb",
    "remarks",
    "unpack",
]
