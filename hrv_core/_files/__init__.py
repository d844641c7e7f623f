"""Files of beats or of an ECG to recordings."""

from hrv_core._files.api import read_recording, read_recordings
from hrv_core._files.batch import Outcome, arrange, files_at, in_code_page, named_remarks, read_file, read_path, remarks
from hrv_core._files.file import File
from hrv_core._files.opening import from_disk, unpack
from hrv_core._files.records import is_header, is_record
from hrv_core._files.signals import lead_of
from hrv_core._files.wfdb import NoBeatsError, decode_annotations, read_wfdb
from hrv_core._intervals import HOLDS, UNITS, Reading
from hrv_core._signals import read_header

__all__ = [
    "HOLDS",
    "UNITS",
    "File",
    "NoBeatsError",
    "Outcome",
    "Reading",
    "arrange",
    "decode_annotations",
    "files_at",
    "from_disk",
    "in_code_page",
    "is_header",
    "is_record",
    "lead_of",
    "named_remarks",
    "read_file",
    "read_header",
    "read_path",
    "read_recording",
    "read_recordings",
    "read_wfdb",
    "remarks",
    "unpack",
]
