"""A MATLAB file, checked and reduced to its real numbers, short texts, structs and cells.

SciPy trusts the sizes and type codes in a file, so a damaged one can take all the memory or crash the process. It is
given only what has been checked here, already unpacked. A file that fails a check raises ValueError or struct.error.
"""

import math
import re
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field

from hrv_core._base import InputError, limits

_NAME = re.compile(rb"[A-Za-z][\w.]{0,200}")
_INT8, _INT32, _UINT32, _MATRIX, _COMPRESSED = 1, 5, 6, 14, 15
_WIDTHS = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 4, 9: 8, 12: 8, 13: 8}  # of each type of number
_CELL, _STRUCT, _TEXT, _NUMERIC, _OPAQUE = 1, 2, 4, range(6, 16), 17
_UTF8, _LONGEST_TEXT = 16, 20_000
_ENCODINGS = {1: "latin-1", 2: "latin-1", 4: "utf-16", 16: "utf-8", 17: "utf-16"}
_COMPLEX = 0x800
_DEEPEST = 30
_MOST_ARRAYS = 100_000
_OLD_WIDTHS = (8, 4, 4, 2, 2, 1)

Pieces = list[bytes | memoryview]


def _old_header(content: bytes, at: int) -> tuple[bytes, bool, int] | None:
    """Of a variable in version 4: its name, whether it is plain numbers, and where it ends."""
    for order, machine in (("<", 0), (">", 1000)):
        kind, rows, columns, imaginary, length = struct.unpack(order + "5I", content[at : at + 20].ljust(20, b"\xff"))
        precision, form = divmod(kind - machine, 10)
        name = content[at + 20 : at + 20 + min(length, 300)]
        if 0 <= precision < 6 and form < 3 and imaginary < 2 and name.endswith(b"\0") and _NAME.fullmatch(name[:-1]):
            size = rows * columns * _OLD_WIDTHS[precision] * (1 + imaginary)
            return name, bool(size) and not (form or imaginary), at + 20 + length + size
    return None


def is_old_matlab(content: bytes) -> bool:
    """Version 4 has no mark, but few other files open with so regular a header."""
    return _old_header(content, 0) is not None


def checked_old(content: bytes) -> bytes:
    kept, at = dict[bytes, bytes](), 0
    while at < len(content):
        header = _old_header(content, at)
        if header is None or header[2] > len(content) or len(kept) > _MOST_ARRAYS:
            raise ValueError
        name, is_plain, end = header
        if is_plain:
            kept[name] = content[at:end]
        at = end
    # SciPy takes the byte order of the first variable for all.
    if len({variable[:2] == b"\0\0" and variable[2] > 0 for variable in kept.values()}) > 1:
        raise ValueError
    return b"".join(kept.values())


@dataclass
class Checker:
    """For versions 5 to 7."""

    name: str
    order: str
    objects: list[str] = field(default_factory=list)  # the variables that only MATLAB can read, such as tables
    arrays: int = 0
    unpacked: int = 0

    def _elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        at = 0
        while at < len(data):
            (kind,) = struct.unpack_from(self.order + "I", data, at)
            if kind >> 16:  # up to four bytes share the tag's room
                kind, size, start, after = kind & 0xFFFF, kind >> 16, at + 4, at + 8
            else:
                (size,), start = struct.unpack_from(self.order + "I", data, at + 4), at + 8
                after = start + size + (0 if kind == _COMPRESSED else -size % 8)
            if start + size > min(after, len(data)):
                raise ValueError
            yield kind, data[start : start + size]
            at = after

    def _element(self, kind: int, *pieces: bytes | memoryview) -> Pieces:
        size = sum(map(len, pieces))
        return [struct.pack(self.order + "2I", kind, size), *pieces, bytes(-size % 8)]

    def _children(self, parts: Iterator[tuple[int, memoryview]], count: int, depth: int) -> Pieces:
        pieces: Pieces = []
        for _ in range(count):
            kind, data = next(parts, (0, memoryview(b"")))
            if kind != _MATRIX:
                raise ValueError
            pieces += self._element(_MATRIX, *self._array(data, depth + 1)[1])
        return pieces

    def _text(self, kind: int, data: memoryview) -> str:
        encoding = _ENCODINGS.get(kind, "").replace("16", "16-le" if self.order == "<" else "16-be")
        return bytes(data).decode(encoding, "replace") if encoding else ""

    def _array(self, data: memoryview, depth: int) -> tuple[bytes, Pieces]:
        """Its name and its checked content, which is empty for sparse arrays, objects and the like."""
        self.arrays += 1
        if self.arrays > _MOST_ARRAYS:
            raise InputError(f"{self.name} holds more than {_MOST_ARRAYS:,} arrays. Save only the RR intervals.")
        if not data or depth > _DEEPEST:
            return b"", []
        parts = self._elements(data)

        def take() -> tuple[int, memoryview]:
            if (part := next(parts, None)) is None:
                raise ValueError
            return part

        (flags,) = struct.unpack_from(self.order + "I", take()[1])
        form, sizes = flags & 0xFF, take()[1]
        if form == _OPAQUE:  # it has no sizes, so this was its name
            if not depth:
                self.objects.append(bytes(sizes[:63]).decode("ascii", "replace"))
            return b"", []
        shape = struct.unpack(f"{self.order}{min(len(sizes) // 4, 32)}I", sizes)
        name, count = bytes(take()[1]), math.prod(shape)
        pieces = self._element(_UINT32, struct.pack(self.order + "2I", form, 0))
        pieces += self._element(_INT32, sizes) + self._element(_INT8, name)
        if count and form in _NUMERIC and not flags & _COMPLEX:
            kind, values = take()
            if kind not in _WIDTHS or len(values) != count * _WIDTHS[kind]:
                raise ValueError
            return name, pieces + self._element(kind, values)
        if 0 < count <= _LONGEST_TEXT and form == _TEXT and len(shape) == 2:
            text = self._text(*next(parts, (0, data)))
            return name, pieces + self._element(_UTF8, text.encode()) if len(text) == count else []
        if count and form == _CELL:
            return name, pieces + self._children(parts, count, depth)
        if count and form == _STRUCT:
            stated, fields = take()[1], take()[1]
            (width,) = struct.unpack(self.order + "I", stated)
            if not fields:
                return name, []
            if not width or len(fields) % width or len(fields) // width > limits.FILES * 2:
                raise ValueError
            pieces += self._element(_INT32, stated) + self._element(_INT8, fields)
            return name, pieces + self._children(parts, count * (len(fields) // width), depth)
        return name, []

    def _inflated(self, data: memoryview) -> tuple[int, memoryview]:
        inflater = zlib.decompressobj()
        inside = inflater.decompress(data, limits.ARRAY_BYTES - self.unpacked + 1)
        self.unpacked += len(inside)
        limits.check_array_size(self.name, self.unpacked)
        return next(self._elements(memoryview(inside)), (0, data))

    def checked(self, content: bytes) -> bytes:
        variables = {}
        for kind, data in self._elements(memoryview(content)[128:]):
            if kind == _COMPRESSED:
                kind, data = self._inflated(data)
            if kind != _MATRIX:
                raise ValueError
            name, pieces = self._array(data, 0)
            if pieces and _NAME.fullmatch(name):
                variables[name] = self._element(_MATRIX, *pieces)
        return b"".join([content[:128], *(piece for pieces in variables.values() for piece in pieces)])
