"""Where a table's samples start, what separates them, and what its columns are called."""

import re
from dataclasses import dataclass

import numpy as np

from hrv_core._sheets import NO_SEPARATOR, SPACES, declared_separator, split_line
from hrv_core._signals.tabular.names import distinct, names_channel, names_identity, private_words, shown_name, unit_in
from hrv_core._signals.tabular.preambles import Preamble, any_preamble, known_preamble
from hrv_core._signals.tabular.shape import is_curve
from hrv_core._tables import MISSING, WORD, Lines, find_separator, heading_cells, headings, parse_cell

_LINES = 1500
_SOLID = 10  # so many rows without a word are the samples
_MOST_COLUMNS = 300
_HEADING_LINES = 5
_PAIR = re.compile(r"^-?\d+,(-?\d+)\r?$", re.MULTILINE)
_UNIT = re.compile(
    r"\W*(m?secs?|hh?:mm.*|yyyy.*|[\d.e-]+ ?sec|no.units|ticks|CAL|RAW|[mµμun]?V(olts)?|adu|)\W*", re.IGNORECASE
)


@dataclass(frozen=True)
class Heading:
    name: str
    unit: str = ""
    aliases: tuple[str, ...] = ()


@dataclass(frozen=True)
class Layout:
    preamble: Preamble
    separator: str
    start: int  # the first line of samples
    columns: dict[int, Heading]  # by position
    keeps_empty_lines: bool  # in a single column, they are the empty cells


def _separator(lines: list[str]) -> str:
    """Of the last lines, which are samples. In 995,1011 the second number runs smoothly, as decimals do not."""
    text = "\n".join(lines[len(lines) // 2 :]).replace("\r", "")
    seconds = _PAIR.findall(text)
    if len(seconds) > 0.9 * text.count("\n") and not any(re.match(r"0\d", second) for second in seconds):
        first_varies = len({line.partition(",")[0] for line in lines[-200:]}) > 3
        is_steady = len(set(seconds)) == 1 and len(seconds[0]) > 1
        if ",-" in text or (first_varies and (is_steady or is_curve(np.array(seconds, np.float64)))):
            return ","
    return find_separator(text)


def _first_samples(lines: Lines, least: int) -> tuple[int, list[int]] | None:
    """Their line, and the columns that hold numbers."""
    later = lines.widths[lines.widths.size // 2 :]
    kinds = np.array([lines.column(position)[0] for position in range(min(later.max(), _MOST_COLUMNS))])
    later_kinds = kinds[:, -later.size :]
    numeric = np.flatnonzero((later_kinds > WORD).sum(axis=1) > 4 * (later_kinds == WORD).sum(axis=1))
    if not numeric.size:
        return None
    worded = np.r_[least - 1, np.flatnonzero((kinds[numeric, least:] == WORD).any(axis=0)) + least]
    filled = np.r_[0, np.cumsum((kinds[numeric] > WORD).any(axis=0))]
    runs = np.diff(filled[np.r_[worded + 1, filled.size - 1].clip(max=filled.size - 1)])
    start = int(worded[np.argmax(runs >= min(_SOLID, runs.max()))]) + 1
    return start + int(np.argmax((kinds[numeric, start:] >= MISSING).any(axis=0))), numeric.tolist()


def _cells(line: str, separator: str, width: int) -> list[str]:
    line = line.strip("\r").lstrip("#% ")[:20_000]
    cells = heading_cells(line.replace('"', ""), width) if separator == SPACES else split_line(line, separator)
    if len(cells) == width - 1 and line.startswith('"'):  # R writes no heading over its row names
        cells.insert(0, "")
    return [cell.strip("\"' ") for cell in cells]


def _are_headings(cells: list[str], numeric: list[int]) -> bool:
    """And no key with its value, such as a name or a date."""
    if any(parse_cell(cell)[0] > WORD or re.fullmatch(r"[\d./-]{6,}", cell) for cell in cells):
        return False
    is_named = len(cells) == 2 and names_identity(cells[0]) and cells[1].lower() not in ("ecg", "ekg")
    is_keyed = is_named or bool(re.search(r"[^\W\d]: +\d", cells[0]))
    return len(cells) > numeric[0] + (len(numeric) > 1) and any(map(names_channel, cells)) and not is_keyed


def _headings(above: list[str], separator: str, width: int, numeric: list[int]) -> list[Heading]:
    """From the nearest line of them, with the units that may stand under it."""
    units: list[str] = []
    worded = [number for number, line in enumerate(above) if re.search(r"[^\W\d]", line)]
    for number in reversed(worded[-_HEADING_LINES:]):
        cells = _cells(above[number], separator, width)
        of_units = [cell for cell in cells if cell and (_UNIT.fullmatch(cell) or headings.is_unit(cell))]
        has_names = any(re.search(r"e[ck]g|time|lead", cell.lower()) for cell in cells)
        if 2 * len(of_units) >= sum(map(bool, cells)) and not has_names and number != worded[0]:
            units = units or cells
        elif _are_headings(cells, numeric):
            private = private_words(above[:number])
            return [
                Heading(shown_name(cell, private, width == 1), _shown_unit(unit) or unit_in(cell), (cell,))
                for cell, unit in zip(cells, units + [""] * len(cells), strict=False)
            ]
    return [Heading("", _shown_unit(unit)) for unit in units]


def _shown_unit(unit: str) -> str:
    unit = unit.strip("()[] ").replace("olts", "")
    return unit if headings.is_unit(unit) else ""


def _stated_headings(preamble: Preamble, above: list[str], width: int) -> list[Heading | None]:
    """A column of times may come before the channels."""
    private, empty = private_words(above[:1]), ("",) * len(preamble.names)
    stated = [
        Heading(shown_name(name, private), _shown_unit(unit), (name, alias)) if name else None
        for name, unit, alias in zip(preamble.names, preamble.units + empty, preamble.aliases + empty, strict=False)
    ]
    # AcqKnowledge samples evenly, and rounds its times coarsely.
    times = None if preamble.format == "BIOPAC" else Heading("time")
    return [*[times] * (width - len(stated)), *stated]


def layout_of(head: bytes) -> Layout | None:
    """None for what is no table of numbers."""
    lines = head.decode().split("\n", _LINES)[:-1]
    if not lines:
        return None
    preamble = known_preamble(lines)
    separator = preamble.separator if preamble else None
    if separator is None:
        separator = declared_separator(lines[0].rstrip("\r") + "\n") or _separator(lines)
    if not separator.isascii():
        return None
    split = Lines(("\n".join(lines) + "\n").encode(), separator)
    if not (found := _first_samples(split, min(preamble.lines if preamble else 0, len(lines) - 1))):
        return None
    start, numeric = found
    width, above = numeric[-1] + 1, lines[:start]
    if preamble and preamble.separator:  # a second column is then only the decimals
        width = 1
    preamble = preamble or any_preamble(above)
    described = (
        _stated_headings(preamble, above, width) if preamble.names else _headings(above, separator, width, numeric)
    )
    described = [*described, *[Heading("")] * (width - len(described))][:_MOST_COLUMNS]
    names = distinct([each.name if each else "" for each in described])
    columns = {
        position: Heading(name, each.unit, (*each.aliases, str(position + 1)))
        for position, (name, each) in enumerate(zip(names, described, strict=True))
        if each
    }
    empty = np.array([not line.strip() for line in lines[start:]])
    is_spaced = empty.mean() > 0.3 and np.mean(~empty[1:] & ~empty[:-1]) < 0.05 if empty.size > 1 else False
    return Layout(preamble, separator, start, columns, separator == NO_SEPARATOR and not is_spaced)
