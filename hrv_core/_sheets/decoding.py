"""Bytes to text, with what had to be guessed or repaired on the way."""

import codecs
import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import islice

import numpy as np

from hrv_core._base import listed
from hrv_core._sheets.alphabets import oddity
from hrv_core._sheets.code_pages import Guess, guess_code_page, read_as, title_of

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_NOT_CONTROL = _CONTROL.sub(b"", bytes(range(256)))
_LOST = "\ufffd"
_CHUNK, _SAMPLE_BYTES, _SAMPLE_CHUNKS = 65_536, 3000, 8
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]")
_CELL = re.compile(r'[^\n\t;,|"/]+')
_STRAY = re.compile("[\udc80-\udcff]")  # a byte that UTF-8 cannot read, as Python keeps it
_MOST_NAMED = 5


@dataclass(frozen=True)
class Decoded:
    text: str
    code_page: str = ""  # empty where there is nothing to choose: plain ASCII, or Unicode with its mark
    guess: Guess | None = None  # if it could be wrong
    sample: bytes = b""
    stray_rows: tuple[int, ...] = ()  # the first few with a byte that is not in the code page, or that is lost

    @property
    def on_guess(self) -> str:
        """What the text is read as, with an example."""
        if self.guess is None:
            return ""
        cells = [cell for cell in re.split(rb"[\n\t;,/]", self.sample) if not cell.isascii()]
        code_page, _, rival = self.guess
        if rival:
            cell = next((cell for cell in cells if read_as(cell, code_page) != read_as(cell, rival)), cells[0])
            other = f" In {title_of(rival)} that is {_quoted(read_as(cell, rival))}."
        else:
            cell, other = max(cells, key=lambda cell: oddity(read_as(cell, code_page), code_page)), ""
        return f"{title_of(code_page)} is a guess, which gives {_quoted(read_as(cell, code_page))}.{other}"

    def on_strays(self, but: Collection[int] = ()) -> str:
        """`but` are rows that are reported anyway."""
        rows = [row for row in self.stray_rows if row not in but]
        if not rows:
            return ""
        line = self.text.split("\n", rows[0])[rows[0] - 1]
        if len(rows) == 1:
            return f"Row {rows[0]} has a stray byte, and is read as {_quoted(line)}."
        some = [*map(str, rows[:_MOST_NAMED]), "others"] if len(rows) > _MOST_NAMED else list(map(str, rows))
        return f"Rows {listed(some, _MOST_NAMED + 1)} have stray bytes. The first is read as {_quoted(line)}."


def _quoted(text: str) -> str:
    text = " ".join(text.split()).strip('"')
    start = max(0, next((place for place, sign in enumerate(text) if not sign.isascii()), 0) - 40)
    return f"“{'…' if start else ''}{text[start : start + 80]}{'…' if len(text) > start + 80 else ''}”"


def wide_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:4000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.35 * len(head):  # UTF-16 without a mark: most characters are ASCII
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def _is_binary(content: bytes) -> bool:
    head = content[:100_000]
    return len(head.translate(None, _NOT_CONTROL)) > max(1, len(head) / 100)


def _with_plain_line_ends(content: bytes) -> bytes:
    if b"\r" not in content:
        return content
    codes = np.frombuffer(content, np.uint8)
    chunks = (codes[start : start + _CHUNK + 1] for start in range(0, codes.size, _CHUNK))
    if not content.endswith(b"\r") and not any(((each[:-1] == 13) & (each[1:] != 10)).any() for each in chunks):
        return content.translate(None, b"\r")  # several times faster than replacing pairs
    return content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _sample(content: bytes) -> bytes:
    """The first distinct lines that are not plain ASCII."""
    starts = (start for start in range(0, len(content), _CHUNK) if not content[start : start + _CHUNK].isascii())
    lines: dict[bytes, None] = {}
    for start in islice(starts, _SAMPLE_CHUNKS):
        # To whole lines, so that no character of several bytes is cut.
        begin = content.rfind(b"\n", max(0, start - 1000), start) + 1 or max(0, start - 1000)
        end = content.find(b"\n", start + _CHUNK, start + _CHUNK + 1000)
        for line in content[begin : end if end > 0 else start + _CHUNK].split(b"\n"):
            if not line.isascii() and (first := _BEYOND_ASCII.search(line)):
                lines[re.sub(rb"[\d.]{5,}", b"0", line[max(0, first.start() - 100) :][:1000])] = None
    kept, size = [], 0
    for line in lines:
        if size < _SAMPLE_BYTES:
            kept.append(line)
            size += len(line)
    return b"\n".join(kept) + b"\n"


def _is_damaged_utf8(sample: bytes, guess: Guess) -> bool:
    """Other code pages also form UTF-8 by chance, but then among stray bytes and in odd words."""
    text = sample.decode("utf-8", "surrogateescape")
    intact = _STRAY.sub("", text)
    whole, strays = sum(not sign.isascii() for sign in intact), len(text) - len(intact)
    if whole >= 3 * strays:
        return True
    cells = [cell for cell in _CELL.findall(text) if not _STRAY.sub("", cell).isascii()]
    damaged = sum(bool(_STRAY.search(cell)) for cell in cells)
    if damaged > len(cells) / 2:
        return whole >= strays and oddity(intact) + 1 < guess.oddity
    return bool(cells) and oddity(intact) <= guess.oddity and (guess.oddity > 0 or whole >= strays)


def _rows_with(pattern: re.Pattern[str], text: str) -> tuple[int, ...]:
    rows: list[int] = []
    row, start = 1, 0
    while len(rows) <= _MOST_NAMED and (found := pattern.search(text, start)):
        row += text.count("\n", start, found.start())
        rows.append(row)
        if (start := text.find("\n", found.start())) < 0:
            break
    return tuple(rows)


def _repaired(content: bytes) -> Decoded:
    """A stray byte is most often a letter that another program added, in its own code page."""
    text = content.decode("utf-8", "surrogateescape")
    foreign = [cell for cell in _CELL.findall(text[:_CHUNK]) if len(_STRAY.findall(cell)) > 1]
    code_page = "cp1252"
    if foreign:
        code_page = guess_code_page(_sample("\n".join(foreign).encode("utf-8", "surrogateescape"))).code_page
    letters = {0xDC00 + byte: bytes([byte]).decode(code_page, "replace") for byte in range(128, 256)}
    return Decoded(text.translate(letters), "utf-8", stray_rows=_rows_with(_STRAY, text))


def _has_one_slip(content: bytes, guess: Guess) -> bool:
    """Whether the only byte beyond ASCII makes no word, or spoils a number or a word that recurs without it."""
    if len(content) > _CHUNK or len(_BEYOND_ASCII.findall(content)) != 1:
        return False
    cells = _CELL.findall(content.decode("ascii", "surrogateescape"))
    before, after = _STRAY.split(next(cell for cell in cells if not cell.isascii()))
    is_letter = max(content) >= 0xC0 and max(content) != 0xD7  # 2×3 is meant
    if guess.oddity >= 0.5 or (is_letter and before[-1:].isdecimal() and after[:1].isdecimal()):
        return True
    alike = re.compile(f"{re.escape(before)}.?{re.escape(after)}")
    return len(before + after) > 3 and sum(cell.isascii() and bool(alike.fullmatch(cell)) for cell in cells) > 1


def _in_code_page(content: bytes, names: Collection[str], in_archive: bool) -> Decoded:
    sample = _sample(content)
    guess = guess_code_page(sample, names, in_archive)
    if _is_damaged_utf8(sample, guess):
        return _repaired(content)
    if not in_archive and _has_one_slip(content, guess):
        text = content.decode("cp1252", "replace")
        return Decoded(text, "cp1252", stray_rows=_rows_with(re.compile(r"[^\x00-\x7f]"), text))
    is_doubtful = guess.rival or guess.oddity >= 0.5
    return Decoded(read_as(content, guess.code_page), guess.code_page, guess if is_doubtful else None, sample)


def _decoded(content: bytes, code_page: str | None, names: Collection[str], in_archive: bool) -> Decoded:
    if content.isascii():
        return Decoded(content.decode("ascii"))
    if code_page not in (None, "utf-8"):
        return Decoded(read_as(content, code_page), code_page)
    try:
        return Decoded(content.decode("utf-8"), "utf-8")
    except UnicodeDecodeError:
        return _repaired(content) if code_page else _in_code_page(content, names, in_archive)


def decode(content: bytes, code_page: str | None = None, names: Collection[str] = ()) -> Decoded | None:
    """With plain line ends, or None if the content is binary. A byte-order mark wins over `code_page`."""
    wide = wide_encoding(content)
    is_marked = bool(wide) or content.startswith(codecs.BOM_UTF8)
    if wide:
        content = content.decode(wide, "replace").encode()
    content = content.removeprefix(codecs.BOM_UTF8).rstrip(b"\x00\x1a")
    if _is_binary(content):
        return None
    decoded = _decoded(_with_plain_line_ends(content), "utf-8" if is_marked else code_page, names, in_archive=False)
    text = decoded.text.replace("\ufeff", "")
    if controls := content.translate(None, _NOT_CONTROL):  # which leave their rows unreadable, and counted
        text = text.translate(dict.fromkeys(set(controls), _LOST))
    lost = _rows_with(re.compile(_LOST), text) if _LOST in text else ()
    rows = tuple(sorted({*decoded.stray_rows, *lost}))
    return Decoded(text, "" if is_marked else decoded.code_page, decoded.guess, decoded.sample, rows)


def decode_names(stored: list[bytes], code_page: str | None = None) -> Decoded:
    """The names of an archive's files, a line each. Read together, they say more of their code page."""
    return _decoded(b"\n".join(name.replace(b"\n", b" ") for name in stored), code_page, (), in_archive=True)


def as_text(content: bytes) -> str | None:
    """The text with plain line ends, or None if the content is binary."""
    decoded = decode(content)
    return None if decoded is None else decoded.text
