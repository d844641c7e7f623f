"""The entries of a ZIP archive: their names, their content, and why it cannot be had."""

import struct
import zipfile
import zlib
from collections.abc import Iterable

from hrv_core._base import InputError, Source, Stream, limits
from hrv_core._files.inflating import inflated

_MARKS = (b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08", b"PK00PK")  # a text may begin with PK too
_LOCKED, _NAME_IS_UTF8 = 0x1, 0x800
_UNICODE_PATH = 0x7075
_LOCAL_HEADER = struct.Struct("<4s22xHH")  # its mark, and the sizes of the name and the extra field that follow
_PIECE_BYTES = 4_000_000
_READ_HERE = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # others unpack without a bound
_METHODS = {6: "Implode", 9: "Deflate64", 12: "bzip2", 14: "LZMA", 93: "Zstandard", 95: "XZ", 98: "PPMd"}


def is_zip(content: bytes) -> bool:
    return content.startswith(_MARKS)


def open_zip(name: str, source: Source) -> zipfile.ZipFile:
    reach = source.size if source.size <= limits.FILE_BYTES else _PIECE_BYTES  # its directory is at its end
    end = source.read(max(source.size - reach, 0), reach)
    limits.check_file_count(name, end.count(b"PK\x01\x02") // 4)  # before that is parsed
    try:
        return zipfile.ZipFile(Stream(source))
    except UnicodeDecodeError:
        cause = "a ZIP archive whose file names are marked as UTF-8 and are not. Unpack it, and zip it again"
    except NotImplementedError:
        cause = "a ZIP archive of a newer kind than is read here. Unpack it, and zip it again with default settings"
    except Exception:  # zipfile's errors on damaged input share no base class
        cause = "a ZIP archive or workbook that is damaged or cut short. Save it again"
        if source.read(0, 4) == b"PK\x07\x08":
            cause = "one part of a split ZIP archive. Unpack the parts, and zip the files as one"
    raise InputError(f"{name} is {cause}.")


def _unicode_path(entry: zipfile.ZipInfo, stored: bytes) -> str | None:
    """From the extra field that some programs add. Its checksum shows that the name has not been changed since."""
    extra = entry.extra
    while len(extra) >= 4:
        kind, size = struct.unpack_from("<HH", extra)
        field, extra = extra[4 : 4 + size], extra[4 + size :]
        if kind == _UNICODE_PATH and field[:5] == struct.pack("<BI", 1, zlib.crc32(stored)):
            return field[5:].decode("utf-8", "replace") or None
    return None


def stored_name(entry: zipfile.ZipInfo) -> str | bytes:
    """As bytes where the archive does not say which code page it is in."""
    if entry.flag_bits & _NAME_IS_UTF8:
        return entry.filename
    stored = entry.orig_filename.encode("cp437").partition(b"\0")[0]
    return _unicode_path(entry, stored) or (entry.filename if stored.isascii() else stored)


def _obstacle(entry: zipfile.ZipInfo) -> str:
    if entry.flag_bits & _LOCKED:
        return "is locked with a password. Unpack the archive, and zip it again without one."
    if entry.compress_type not in _READ_HERE:
        method = _METHODS.get(entry.compress_type, f"method {entry.compress_type}")
        return f"is compressed with {method}, which is not read here. Unpack the archive, and zip it with Deflate."
    return ""


def check_readable(name: str, entries: Iterable[zipfile.ZipInfo]) -> None:
    """What holds for all its files is said once."""
    entries = list(entries)
    if any(entry.volume for entry in entries):
        raise InputError(f"{name} is one part of a split ZIP archive. Unpack the parts, and zip the files as one.")
    obstacles = [_obstacle(entry) for entry in entries]
    if obstacles and all(obstacles):
        raise InputError(f"{name} {obstacles[0]}")


def _damage(name: str) -> str:
    return f"{name} is damaged inside its archive. Zip it again."


def from_zip(name: str, archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    limits.check_file_size(name, entry.file_size)
    if obstacle := _obstacle(entry):
        raise InputError(f"{name} {obstacle}")
    try:
        with archive.open(entry) as stream:
            return stream.read(entry.file_size + 1)
    except Exception:  # zipfile's errors on damaged input share no base class
        raise InputError(_damage(name)) from None


def _packed(name: str, archive: Source, entry: zipfile.ZipInfo) -> Source:
    local = archive.read(entry.header_offset, _LOCAL_HEADER.size) if 0 <= entry.header_offset < archive.size else b""
    mark, *sizes = _LOCAL_HEADER.unpack(local.ljust(_LOCAL_HEADER.size))
    start, size = entry.header_offset + _LOCAL_HEADER.size + sum(sizes), entry.compress_size
    if mark != _MARKS[0] or start + size > archive.size:
        raise InputError(_damage(name))
    return Source(size, lambda offset, length: archive.read(start + offset, max(min(length, size - offset), 0)))


def zip_source(name: str, archive: Source, entry: zipfile.ZipInfo, reach: int) -> Source:
    """Unlike zipfile's own reader, it can go back without starting over."""
    if obstacle := _obstacle(entry):
        raise InputError(f"{name} {obstacle}")
    packed = _packed(name, archive, entry)
    if entry.compress_type == zipfile.ZIP_DEFLATED:
        if reach > _PIECE_BYTES:
            limits.check_expansion(name, archive.size, entry.file_size)
        return inflated(packed, entry.file_size, entry.CRC, _damage(name), reach)
    if reach >= packed.size:
        crc = 0
        for offset in range(0, packed.size, _PIECE_BYTES):
            crc = zlib.crc32(packed.read(offset, _PIECE_BYTES), crc)
        if crc != entry.CRC:
            raise InputError(_damage(name))
    return packed
