"""NumPy's .npy and .npz. The data are viewed where they lie: nothing is unpickled, and no stated shape is trusted."""

import ast
import io
import math
import re
import zipfile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hrv_core._base import InputError, limits
from hrv_core._files.variables import Variables, read_variables
from hrv_core._intervals import Found, Reading
from hrv_core._sheets import entries_of

_MARK = b"\x93NUMPY"
# Stricter than NumPy, whose own reader warns of what it has to repair.
_HEADER = re.compile(r"(?:'[^'\\\n]*+'|\d++(?=[,)])|True|False|[ \n{}()\[\],:])*+")
_TYPE = re.compile(r"[<>|=]?(?:[biufcSUV]\d{1,4}|O\d?|[Mm]8(?:\[\w{1,6}\])?)")
_OBJECTS = "holds Python objects, which are never unpickled. Save the intervals as an array of numbers."


def _is_plain(description: Any) -> bool:
    if isinstance(description, str):
        return bool(_TYPE.fullmatch(description))
    return all(_is_plain(field[1]) for field in description)


def _array(content: bytes) -> NDArray[Any] | None:
    """None for an array of objects."""
    start = 10 if content[6] == 1 else 12
    end = start + int.from_bytes(content[8:start], "little")
    text = content[start : min(end, 20_000)].decode("utf-8" if content[6] == 3 else "latin-1")
    text = re.sub(r"(?<=\d)L(?=[,)])", "", text)  # from Python 2
    if not content.startswith(_MARK) or not _HEADER.fullmatch(text):
        raise ValueError
    header = ast.literal_eval(text)
    if not _is_plain(header["descr"]):
        raise ValueError
    dtype = np.lib.format.descr_to_dtype(header["descr"])
    if dtype.hasobject:
        return None
    values = np.frombuffer(content, dtype, math.prod(map(int, header["shape"])), end)
    return values.reshape(header["shape"], order="F" if header["fortran_order"] else "C")


def _members(name: str, content: bytes) -> dict[str, bytes]:
    entries = entries_of(content)
    if not entries or not all(entry.filename.endswith(".npy") for entry in entries):
        return {}
    limits.check_file_count(name, len(entries))
    limits.check_array_size(name, sum(entry.file_size for entry in entries))
    members = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for entry in entries:
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # others unpack without a bound
                raise ValueError
            with archive.open(entry) as stream:
                members[entry.filename.removesuffix(".npy")] = stream.read(entry.file_size + 1)
    return members


def is_numpy(head: bytes) -> bool:
    """A single array. Several are a ZIP archive."""
    return head.startswith(_MARK)


def numpy_variables(name: str, content: bytes) -> tuple[Variables, dict[str, str]]:
    """The arrays, and why the others cannot be loaded."""
    try:
        members = {"": content} if content.startswith(_MARK) else _members(name, content)
        arrays = {key: _array(member) for key, member in members.items()}
    except InputError:
        raise
    except Exception:  # a forged header fails in many ways, and zipfile's errors share no base class
        raise InputError(f"{name} is a NumPy file that is damaged or cut short. Save it again.") from None
    unread = {key: _OBJECTS for key, array in arrays.items() if array is None}
    variables: Variables = {(key,): array for key, array in arrays.items() if array is not None}
    return variables, unread


def read_numpy(name: str, content: bytes, reading: Reading) -> list[Found] | None:
    variables, unread = numpy_variables(name, content)
    return read_variables(name, variables, unread, reading, "NumPy") if variables or unread else None
