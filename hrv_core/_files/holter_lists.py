"""Holter programs' machine-independent beat files: a header, and then a letter glued to each interval, as in Q812.5."""

import re
from dataclasses import replace

from hrv_core._intervals import Found, Reading
from hrv_core._signals import clock_seconds
from hrv_core._tables import read_sheet

_HEADER_END = re.compile(r"^End header *\n(?=(?:[A-Z]\d[\d.]* *\n){3})", re.IGNORECASE | re.MULTILINE)


def read_beat_list(name: str, text: str, reading: Reading) -> list[Found] | None:
    end = _HEADER_END.search(text[:10_000])
    if not end:
        return None
    # Here Q is a normal beat. A line such as #09:41:07 restarts the clock after a break, and counts as a loss.
    beats = re.sub(r"^([A-Za-z])(?=\d)", r"\1\t", text[end.end() :].replace("Q", "N"), flags=re.MULTILINE)
    beats = re.sub(r"^#.*", "N\t0", beats, flags=re.MULTILINE)
    headings = "\n" * (text.count("\n", 0, end.end()) - 1) + "Beat type\tRR (ms)\n"  # keeps the line numbers
    found = read_sheet(name, headings + beats, reading, "Holter beat list")[0]
    first = re.search(r"^First beat *= *([\d:.]+)", text[: end.end()], re.IGNORECASE | re.MULTILINE)
    start_s = clock_seconds(first[1]) if first else None
    return [replace(found, clock_s=None if start_s is None else start_s + found.values[:1].sum() / 1000)]
