"""The sizes beyond which input is refused, before the memory is spent."""

from hrv_core._base.errors import InputError

FILE_BYTES = 50_000_000
SIGNAL_BYTES = 2_500_000_000  # of an ECG that is read in pieces: a day of twelve leads at 1,000 Hz fits
EXPANSION = 100  # of a large signal that is unpacked. An ECG shrinks about tenfold at best.
UNPACKED_BYTES = 500_000_000
INTERVALS = 2_000_000
FILES = 2_000
CELLS = 25_000_000  # rows × columns of one table
STREAMED_BYTES = 5_000_000_000  # of an Apple Health export, which is never held whole
WORKBOOK_MEMORY = 2_000_000_000
ARRAY_BYTES = 200_000_000  # of a NumPy or MATLAB file, unpacked


def check_intervals(name: str, count: int) -> None:
    if count > INTERVALS:
        raise InputError(f"{name} holds more than {INTERVALS:,} intervals. Split it into shorter recordings.")


def check_rows(name: str, count: int) -> None:
    if count > 3 * INTERVALS + 1000:  # room for empty rows between the values
        raise InputError(f"{name} has more rows than {INTERVALS:,} intervals need. Split it into shorter recordings.")


def check_recording_count(name: str, count: int) -> None:
    if count > FILES:
        raise InputError(f"{name} holds more than {FILES:,} recordings. Load fewer at a time.")


def check_file_size(name: str, size: int) -> None:
    if size > FILE_BYTES:
        raise InputError(f"{name} is larger than {FILE_BYTES // 1_000_000} MB. Export only the RR intervals.")


def check_signal_size(name: str, size: int) -> None:
    if size > SIGNAL_BYTES:
        raise InputError(f"{name} is larger than {SIGNAL_BYTES / 1e9:g} GB. Export fewer channels, or a shorter time.")


def check_expansion(name: str, packed: int, size: int) -> None:
    if size > max(UNPACKED_BYTES, EXPANSION * packed):
        raise InputError(f"{name} unpacks to more than {EXPANSION} times its size. Unpack it, and load what it holds.")


def check_unpacked(name: str, size: int) -> None:
    if size > UNPACKED_BYTES:
        raise InputError(f"{name} unpacks to more than {UNPACKED_BYTES // 1_000_000} MB. Split it up.")


def check_streamed(name: str, size: int) -> None:
    if size > STREAMED_BYTES:
        raise InputError(f"{name} holds more than {STREAMED_BYTES / 1e9:g} GB, which is too much to search for beats.")


def check_array_size(name: str, size: int) -> None:
    if size > ARRAY_BYTES:
        raise InputError(f"{name} unpacks to more than {ARRAY_BYTES // 1_000_000} MB. Save only the RR intervals.")


def check_file_count(name: str, count: int) -> None:
    if count > FILES:
        raise InputError(f"{name} brings more than {FILES:,} files. Load fewer at a time.")
