"""The gaps within what is measured: intervals that are no heartbeats, and places where a file lacks beats."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from hrv_core._analysis.analysis import Analysis
from hrv_core._analysis.result import Caution
from hrv_core._base import Floats, Ints, run_all
from hrv_core._data import Entry, LongGaps, common_limit, gaps_sentence, lacking_text, long_gaps_text
from hrv_core._measures import TIE_MS
from hrv_core._prepare import clean

_JOINED = "RMSSD and its kin leave out the step across such a gap, but the entropies join its two sides."


class GapCaution(Caution):
    """Gaps are measured as beats. A caller without a button words its own advice from `limit_ms`."""

    limit_ms: int  # for all the recordings or, without a button, for the one that is named

    def advised(self, argument: str) -> str:
        """`argument` is the spelling up to the value, such as "longest_ms="."""
        return f"{self} To drop {'gaps' if self.button else 'them there'}, give {argument}{self.limit_ms}."


class _LackNote(str):
    """A file lacks beats within what is measured. There is nothing to drop."""


class _Kept(NamedTuple):
    """Places among the intervals that are kept, each with its place in the recording."""

    long: Ints
    long_at: Ints
    lacking: Ints
    lacking_at: Ints
    skipped_ms: Floats | None  # before each of `lacking_at`

    @property
    def nbytes(self) -> int:
        return 2 * self.long.nbytes + 3 * self.lacking.nbytes + 100


@dataclass(frozen=True, eq=False)
class MeasuredGaps:
    """Of one recording. The texts are empty where its windows hold none of that kind."""

    name: str
    gaps: LongGaps  # of the whole
    long: str = ""
    longest_ms: float = 0
    lacking: str = ""


def _kept(analysis: Analysis, entry: Entry) -> _Kept:
    recording = entry.load()
    cleaned = clean(recording, replace(analysis.preparation, dither=False))
    long = np.flatnonzero(np.isin(cleaned.positions, entry.long_gaps.at) & ~cleaned.corrected)
    lacking_at = np.flatnonzero(recording.after_gap())
    skipped_ms = None if recording.skipped_ms is None else recording.skipped_ms[lacking_at]
    return _Kept(long, cleaned.positions[long], cleaned.positions.searchsorted(lacking_at), lacking_at, skipped_ms)


def _may_have_gaps(analysis: Analysis, entry: Entry) -> bool:
    return entry.lacks_beats or bool((entry.long_gaps.ms <= analysis.settings.longest_ms + TIE_MS).any())


def _measured(analysis: Analysis, windows: list[tuple[float | None, int | None]], entry: Entry) -> MeasuredGaps:
    """`windows` has the place and length of each."""
    settings = analysis.settings
    key = "gaps", entry.digest, settings.beats, settings.shortest_ms, settings.longest_ms, settings.correction
    kept = analysis.cache.get(key, partial(_kept, analysis, entry))
    series = analysis.windows(entry).series()
    long, lacking = np.zeros(kept.long.size, bool), np.zeros(kept.lacking.size, bool)
    for share, length in windows:
        place = replace(series, share=share).place(length)
        if isinstance(place, slice):
            long |= (place.start <= kept.long) & (kept.long < place.stop)
            lacking |= (place.start < kept.lacking) & (kept.lacking < place.stop)
    found = MeasuredGaps(entry.name, entry.long_gaps)
    if long.any():
        where = "" if long.all() else " in what is measured"
        ms = entry.long_gaps.ms[np.isin(entry.long_gaps.at, kept.long_at[long])]
        found = replace(found, long=long_gaps_text(kept.long_at[long], ms) + where, longest_ms=float(ms.max()))
    if lacking.any():
        skipped_ms = None if kept.skipped_ms is None else kept.skipped_ms[lacking]
        where = "" if lacking.all() else ", in what is measured"
        found = replace(found, lacking=lacking_text(kept.lacking_at[lacking], skipped_ms) + where)
    return found


def measured_gaps(analysis: Analysis, lengths: Sequence[int | None] = ()) -> list[MeasuredGaps]:
    """For each recording, in the analysis's windows or in those of these `lengths`."""
    entries = analysis.cohort.entries
    found = {entry: MeasuredGaps(entry.name, entry.long_gaps) for entry in entries}
    if suspects := [entry for entry in entries if _may_have_gaps(analysis, entry)]:
        jobs = analysis.jobs(N=lengths) if lengths else analysis.jobs()
        windows = [(job.preparation.share, length) for job in jobs for length in lengths or [analysis.settings.N]]
        found.update(zip(suspects, run_all(partial(_measured, analysis, windows), suspects), strict=True))
    return list(found.values())


def gap_notes(everyone: list[MeasuredGaps]) -> list[str]:
    """One for each kind of gap, however many recordings there are."""
    notes: list[str] = []
    if long := [each for each in everyone if each.long]:
        worst = max(long, key=lambda each: each.longest_ms)
        text = gaps_sentence([each.name for each in long], worst.name, worst.long)
        text += " Whether lost signal or a true pause, a gap counts as one heartbeat and distorts the values."
        limit = common_limit([each.gaps for each in long], [each.gaps for each in everyone])
        if limit is None:
            caution = GapCaution(f"{text} No one limit suits all these hearts, so analyse them apart.")
        else:
            caution = GapCaution(text, f"Drop intervals over {limit:,} ms", longest_ms=limit)
        caution.limit_ms = limit or int(worst.gaps.limit_ms)
        notes.append(caution)
    if lacking := [each for each in everyone if each.lacking]:
        text = gaps_sentence([each.name for each in lacking], lacking[0].name, lacking[0].lacking)
        notes.append(_LackNote(f"{text} {_JOINED}"))
    return notes


def on_gaps(analysis: Analysis, lengths: Sequence[int | None] = ()) -> list[str]:
    return [] if analysis.brief else gap_notes(measured_gaps(analysis, lengths))


def on_command_line(notes: Iterable[str]) -> list[str]:
    """The first of these notes on each kind of gap, with the flag that drops them."""
    first: dict[type, str] = {}
    for note in notes:
        if isinstance(note, GapCaution | _LackNote):
            first.setdefault(type(note), note.advised("--longest-ms ") if isinstance(note, GapCaution) else note)
    return list(first.values())


def on_gaps_anywhere(analysis: Analysis) -> list[str]:
    """For a result that takes windows of its own from all over each recording."""
    return on_gaps(analysis.changed(N=None, window="centre", windows=1, part=0))
