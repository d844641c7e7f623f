"""Databases of plain RR files, which lie among documents and tables of subjects."""

import re
from collections.abc import Collection
from pathlib import PurePosixPath

from hrv_core._base import InputError
from hrv_core._physionet.files import Visit
from hrv_core._physionet.loaded import Loaded, from_text

EXTENSIONS = ("txt", "csv", "tsv", "rr", "rri", "ibi", "nn")

_DOCUMENT = re.compile(
    r".*read[-_ ]?me.*|licen[cs]e.*|copying|(sha|md)\d+sums|change(s|log)|citation|requirements|records|annotators",
    re.IGNORECASE,
)
_OF_A_SUBJECT = re.compile(r"\b(age|sex|gender|weight|height|bmi|diagnosis|group|file ?name|file)\b", re.IGNORECASE)
_OF_A_BEAT = re.compile(r"(r-?r|ibi|nn|interval|beat|r ?peak).*", re.IGNORECASE)
_CELLS = re.compile(r"[,;\t]")
_NUMBERS = re.compile(r"\W*\d[\d\W]*(?:[A-Za-z]{1,2}[\d\W]*){0,2}")  # with room for a label or a unit


def is_plain(name: str) -> bool:
    return PurePosixPath(name).suffix[1:].lower() in EXTENSIONS


def is_document(name: str) -> bool:
    return _DOCUMENT.fullmatch(PurePosixPath(name).stem) is not None


def is_numbered(name: str) -> bool:
    return any(map(str.isdigit, PurePosixPath(name).stem))


def _key(name: str) -> str:
    return PurePosixPath(name.strip("\"' ")).stem.casefold().lstrip("0")  # a spreadsheet drops leading zeros


def _is_table_of_subjects(name: str, lines: list[str], records: Collection[str]) -> bool:
    """Its numbers, such as identifiers or a mean interval, could pass for beats."""
    rows = [_CELLS.split(line) if _CELLS.search(line) else line.split() for line in lines[:2000]]
    if not rows or len(rows[-1]) < 2:
        return False
    is_short = len(rows) <= 2 * len(records) + 1  # about a row a record
    if is_short and not is_numbered(name):
        others = {_key(record) for record in records if record != name}
        named = sum(_key(row[0]) in others for row in rows)
        if named >= 2 and named >= len(rows) / 2:
            return True
    if is_numbered(name) and not is_short:
        return False
    headings = [cell.strip("\"' ").replace("_", " ") for cell in rows[0]]
    if lines[0].startswith("#") or re.search(r"[:=]", lines[0]):  # a preamble about this file's own subject
        return False
    could_be_beats = any(map(_OF_A_BEAT.fullmatch, headings)) and (is_numbered(name) or not is_short)
    return any(map(_OF_A_SUBJECT.search, headings)) and not could_be_beats


def _is_prose(name: str, lines: list[str]) -> bool:
    """A numbered file is a recording even if it holds only words, and then a damaged one."""
    if not lines or is_numbered(name):
        return False
    return sum(_NUMBERS.fullmatch(line[:100]) is not None for line in lines[:200]) < len(lines[:200]) / 2


def read_plain(visit: Visit, record: str, file: str, records: Collection[str]) -> Loaded:
    """The recordings of a file, and none if it is about the `records` of its database."""
    if is_document(file):
        return Loaded()
    content = visit.get(file)
    lines = [line for line in content[:200_000].decode("utf-8-sig", "replace").splitlines() if line.strip()]
    if lines and lines[0].lstrip().lower().startswith(("<html", "<!doctype html")):
        raise InputError(f"A web page came in place of {file}. The network may want you to sign in.")
    if _is_table_of_subjects(file, lines, records):
        return Loaded()
    try:
        return from_text(f"{visit.database.label}/{record}", content)
    except InputError:
        if _is_prose(file, lines):
            return Loaded()
        raise
