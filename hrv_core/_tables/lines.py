"""A block of lines, of which only the columns that are asked for are parsed."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hrv_core._base import Bools, Floats, Ints
from hrv_core._tables.parsing import cells_at, parse_cells
from hrv_core._tables.splitting import cuts_in

_BEFORE, _AFTER = " \t\"'+", " \t\r\n\"',;|"


class Lines:
    """Of UTF-8 text in which every line has its end."""

    def __init__(self, block: bytes, separator: str) -> None:
        self._data, cuts = cuts_in(block, separator, quoted=True)
        ends = np.flatnonzero(cuts)
        self._lasts = np.flatnonzero(self._data[ends] == ord("\n"))
        self.widths = np.diff(self._lasts, prepend=-1)
        # Each cell keeps its separator until it is asked for, and an empty one follows the last.
        self._offsets = np.r_[0, ends + 1, self._data.size].astype(np.int32)
        self._cells = pa.StringArray.from_buffers(ends.size + 1, pa.py_buffer(self._offsets), pa.py_buffer(self._data))

    def _parsed(self, cells: Ints) -> tuple[Ints, Floats]:
        if not cells.size:
            return np.zeros(0, np.uint8), np.zeros(0)
        return parse_cells(pc.ascii_ltrim(pc.ascii_rtrim(cells_at(self._cells, cells), _AFTER), _BEFORE))

    def _column_cells(self, position: int) -> Ints:
        cells = self._lasts - self.widths + 1 + position
        cells[self.widths <= position] = len(self._cells) - 1
        return cells

    def column(self, position: int) -> tuple[Ints, Floats]:
        """A kind and a value for each line."""
        return self._parsed(self._column_cells(position))

    def texts(self, position: int) -> list[bytes]:
        """A column's cells as they are written."""
        cells = cells_at(self._cells, self._column_cells(position)).view(pa.binary())
        return [cell.strip(_AFTER.encode()) for cell in cells.to_pylist()]

    def row(self, line: int) -> tuple[Ints, Floats]:
        return self._parsed(np.arange(-self.widths[line], 0) + self._lasts[line] + 1)

    def only(self, wanted: Bools) -> bytes:
        """The text of these lines."""
        sizes = np.diff(self._offsets[self._lasts + 1], prepend=0)
        return self._data[np.repeat(wanted, sizes)].tobytes()

    def are_asides(self) -> Bools:
        """Whether each line is empty, or a comment."""
        openings = self._data[self._offsets[self._lasts - self.widths + 1]]
        return np.isin(openings, tuple(b"\r\n%#"))
