"""Apple Health's export, condensed to its beat lists. It runs to gigabytes, so it is read as a stream.

The export is searched and not parsed: its DOCTYPE is not always valid, and no entity is ever expanded.
"""

import re
import zipfile
from collections.abc import Iterable, Iterator
from typing import IO

from hrv_core._base import InputError, limits

# After this comes a line for each list: its start, then each beat's rate and time, all separated by tabs.
CONDENSED = b"Apple Health beat lists\n"

_HEAD_BYTES = 100_000  # the root follows a long DOCTYPE
_CHUNK_BYTES = 1_000_000
_ROOT = re.compile(rb"<HealthData[\s>]|<!DOCTYPE HealthData")
_BEAT = b"<InstantaneousBeatsPerMinute"
_BEAT_TAG = re.compile(
    _BEAT + rb"""(?=[^<>]{0,200}?\bbpm=["']([\d.,]{1,8})["']|)[^<>]{0,200}?\btime=["']([^"'<\t\n]{0,60})"""
)
_START = re.compile(rb"""\bstartDate=["'](\d{4}-\d\d-\d\d)[ T](\d\d:\d\d:\d\d)""")
_SIDE_FILE = re.compile(
    r"(^|/)(export_cda\.xml|workout-routes/[^/]*\.gpx|electrocardiograms/ecg_[\d_-]+\.csv|clinical-records/[^/]*\.json)$"
)


def is_health_export(head: bytes) -> bool:
    return head[:100].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<") and bool(_ROOT.search(head, 0, _HEAD_BYTES))


def is_health_side_file(path: str) -> bool:
    """Whether this is one of the routes, ECGs and documents that come with an export."""
    return bool(_SIDE_FILE.search(path))


def is_health_ecg(path: str) -> bool:
    return is_health_side_file(path) and path.endswith(".csv")


def _whole_records(name: str, stream: IO[bytes]) -> Iterator[bytes]:
    """The stream in pieces that cut no beat list in two."""
    rest, size = b"", 0
    while chunk := stream.read(_CHUNK_BYTES):
        size += len(chunk)
        limits.check_streamed(name, size)
        text = rest + chunk
        cut = text.rfind(b"<Record")
        if cut < 0 or text.find(_BEAT, cut) < 0:  # years of workouts follow the last record
            cut = max(cut, len(text) - _HEAD_BYTES, 0)
        limits.check_file_size(name, len(text) - cut)
        yield text[:cut]
        rest = text[cut:]
    if b"</HealthData>" not in rest:
        raise InputError(f"{name} is an Apple Health export that is cut short. Export it again.")
    yield rest


def _lines(text: bytes) -> Iterator[bytes]:
    end = 0
    while (first := text.find(_BEAT, end)) >= 0:
        opening = max(text.rfind(b"<Record", end, first), end)
        end = text.find(b"<Record", first)
        end = len(text) if end < 0 else end
        start = _START.search(text, opening, first)
        cells = [b" ".join(start.groups()) if start else b""]
        cells += map(b"\t".join, _BEAT_TAG.findall(text, first, end))
        yield b"\t".join(cells) + b"\n"


def condensed(name: str, stream: IO[bytes]) -> bytes:
    lists, count = bytearray(CONDENSED), 0
    for text in _whole_records(name, stream):
        for line in _lines(text):
            lists += line
            count += 1
        if len(lists) > limits.FILE_BYTES or count > 100 * limits.FILES:
            raise InputError(f"{name} is an Apple Health export with more beats than can be read. Keep fewer years.")
    return bytes(lists)


def _is_export_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bool:
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # others unpack without a bound
        return False
    try:
        with archive.open(entry) as stream:
            return is_health_export(stream.read(_HEAD_BYTES))
    except Exception:  # zipfile's errors on damaged input share no base class
        return False


def _condensed_entries(
    name: str, archive: zipfile.ZipFile, entries: Iterable[zipfile.ZipInfo]
) -> dict[zipfile.ZipInfo, bytes]:
    exports = [entry for entry in entries if _is_export_entry(archive, entry)]
    limits.check_streamed(name, sum(entry.file_size for entry in exports))
    contents = {}
    for entry in exports:
        try:
            with archive.open(entry) as stream:
                contents[entry] = condensed(entry.filename, stream)
        except InputError:
            raise
        except Exception:
            raise InputError(f"{name} is an Apple Health export that is damaged. Export it again.") from None
        limits.check_unpacked(name, sum(map(len, contents.values())))
    return contents


def large_exports_in(
    name: str, archive: zipfile.ZipFile, entries: Iterable[zipfile.ZipInfo]
) -> dict[zipfile.ZipInfo, bytes]:
    """The exports among these entries that are too large to be held whole, condensed."""
    return _condensed_entries(name, archive, (entry for entry in entries if entry.file_size > limits.FILE_BYTES))


def large_export(name: str, stream: IO[bytes]) -> bytes | None:
    """A file that is too large to be held whole, condensed, if it is an export or the archive of a single one."""
    head = stream.read(_HEAD_BYTES)
    stream.seek(0)
    if is_health_export(head):
        return condensed(name, stream)
    if not head.startswith(b"PK"):
        return None
    try:
        archive = zipfile.ZipFile(stream)
    except Exception:
        return None
    entries = [entry for entry in archive.infolist() if not entry.is_dir() and "__MACOSX" not in entry.filename]
    entries = [entry for entry in entries if not is_health_side_file(entry.filename)]
    in_one_export = all(entry.filename.startswith("apple_health_export/") for entry in entries)
    if len(entries) > 1 and not in_one_export:
        return None
    exports = _condensed_entries(name, archive, [entry for entry in entries if entry.filename.lower().endswith(".xml")])
    return exports.popitem()[1] if len(exports) == 1 else None
