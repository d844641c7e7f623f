"""The letters of files' names, and of the headings and subjects inside them: what was guessed, and what is lost."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from hrv_core._data import Recording
from hrv_core._sheets import Decoded, decode, decode_names, present_spelling
from hrv_core._signals import private_values

ON_NAMES = "The files' names do not state their code page."


class Name(NamedTuple):
    """A file's path, with what it takes to read it in another code page."""

    path: str
    stored: bytes = b""  # empty where the code page is known
    code_page: str = ""
    chosen: bool = False
    doubt: str = ""


def _tidy(path: str) -> str:
    """macOS stores accents apart from their letters."""
    return unicodedata.normalize("NFC", path).replace("\\", "/").lstrip("/")


def read_names(stored: Sequence[str | bytes], code_page: str | None = None) -> list[Name]:
    """Those given as bytes are taken to share one code page."""
    together = decode_names([name for name in stored if isinstance(name, bytes)], code_page)
    names = []
    for name in stored:
        if isinstance(name, str):
            names.append(Name(_tidy(name)))
            continue
        alone = decode_names([name], together.code_page)
        doubt = together.on_guess
        if alone.stray_rows or "\ufffd" in alone.text:
            doubt = doubt or "This one has a stray byte."
        doubt = f"{ON_NAMES} {doubt}" if doubt else ""
        names.append(Name(_tidy(alone.text), name, together.code_page, code_page is not None, doubt))
    return names


def with_doubt(recording: Recording, doubt: str) -> Recording:
    if not doubt:
        return recording
    return replace(recording, read_as=replace(recording.read_as, doubts=(*recording.read_as.doubts, doubt)))


def _decoded(content: bytes) -> Decoded | None:
    """None for plain ASCII and workbooks, which is nearly always, so that only others are decoded twice."""
    return None if content.isascii() else decode(content)


def present_column(column: str, content: bytes) -> str:
    """A saved analysis may name its column as it was read in a wrong code page."""
    if column.isascii() or (decoded := _decoded(content)) is None:
        return column
    return present_spelling(column, re.findall(r'[^\n\t;,|"]+', decoded.text[:20_000])).strip()


def without_identity(message: str, content: bytes) -> str:
    """A reader may have taken a line of the preamble for a heading, or quote it for a stray byte."""
    head = decode(content[:4000]) if message else None
    for value in private_values(head.text.split("\n")) if head else ():
        message = message.replace(value, "…")
    return message


def with_letter_doubts(path: str, content: bytes, recordings: list[Recording]) -> list[Recording]:
    """A guessed code page matters only where it gave a name or heading. Unreadable rows are reported anyway."""
    is_binary = b"\n" not in content and content.endswith(b"\0\0")  # a few annotations can pass for text
    if is_binary or recordings[0].read_as.detection or (decoded := _decoded(content)) is None:
        return recordings
    first, *others = recordings
    shown = "".join(each.name.removeprefix(path) + each.read_as.column for each in recordings)
    if decoded.on_guess and any(sign.isalpha() and not sign.isascii() for sign in shown.replace("µ", "")):
        first = with_doubt(first, f"{decoded.on_guess} If that is wrong, save the file as UTF-8.")
    return [with_doubt(first, without_identity(decoded.on_strays(but=first.read_as.unreadable), content)), *others]
