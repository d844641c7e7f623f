"""Unchanged files that the readers understand otherwise than when an analysis was saved.

The saved recordings are exchanged for today's, so that all that follows finds them unchanged.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from hrv_core._base import InputError
from hrv_core._data import Recording, intervals_sha256
from hrv_core._datasets import Dataset
from hrv_core._export.detections import is_other_detector, on_detector, with_saved_lead
from hrv_core._export.differences import Differences
from hrv_core._export.saved import Saved, SavedFile, SavedRecording, saved_detection
from hrv_core._files import HOLDS, File, Outcome, Reading
from hrv_core._physionet import released_digests, selection_of
from hrv_core._sheets import present_spelling

Reader = Callable[[File, Reading], Outcome]

# Sheets that were taken for recordings.
_NO_BEATS = re.compile("spe[ck]tr|power|psd|stats|summary|setting|series", re.IGNORECASE)
_UNITS = ("ms", "s", "us", "ns", "min")
_HOLDS = tuple(holds for holds in HOLDS if holds != "ecg")
_COLUMNS = 8  # that are tried as the answer to a question


def _is_unchanged(wanted: SavedFile, file: File) -> bool:
    try:
        if (file.sha256(), file.header.sha256() if file.header else "") != (wanted.sha256, wanted.header_sha256):
            return False
        return not wanted.parts or {part.sha256 for part in wanted.parts} <= {part.sha256() for part in file.parts()}
    except InputError:
        return False


def _answers(reading: Reading) -> Iterator[Reading]:
    """What the user's own choices leave open, the likeliest first."""
    units = [reading.unit] if reading.unit else [None, *_UNITS]
    for holds, unit in product([reading.holds] if reading.holds else [None, *_HOLDS], units):
        yield replace(reading, unit=unit, holds=holds)
    for column, unit in product(() if reading.column else range(1, _COLUMNS + 1), units[:3]):
        yield replace(reading, column=str(column), unit=unit)


def _by_size(file: File, reading: Reading, read: Reader) -> Outcome:
    """In the unit that a reader which asked no questions took from the size of the values."""
    outcome = read(file, replace(reading, unit=reading.unit or "ms"))
    if reading.unit or not outcome.recordings:
        return outcome
    median = np.median(outcome.recordings[0].rr_ms)
    if 10 <= median <= 100_000:
        return outcome
    return read(file, replace(reading, unit="s" if median < 10 else "us" if median < 1e7 else "ns"))


def _answered(asked: Outcome, saved: Sequence[SavedRecording], read: Reader) -> Outcome:
    """The saved digests tell which answer was taken for granted then."""
    digests = {recording.sha256 for recording in saved}
    for reading in _answers(asked.reading):
        outcome = asked if reading == asked.reading else read(asked.file, reading)
        if any(intervals_sha256(recording.rr_ms) in digests for recording in outcome.recordings):
            return outcome
    outcome = _by_size(asked.file, asked.reading, read)
    return outcome if outcome.recordings else asked


def _parts(name: str, path: str) -> set[str]:
    """The sheet, column and sensor that a recording's name gives."""
    return set(name.removeprefix(path).removeprefix(" [").removesuffix("]").split(", ")) - {""}


def _forerunners(new: Recording, path: str, olds: Sequence[SavedRecording]) -> list[SavedRecording]:
    """The saved recordings that it may stand for: by its name, its intervals, or the part of the file."""
    parts, digest = _parts(new.name, path), intervals_sha256(new.rr_ms)
    for candidates in (
        [old for old in olds if old.sha256 == digest and _parts(old.name, path) == parts],
        [old for old in olds if old.sha256 == digest],
        [old for old in olds if _parts(old.name, path) == parts],
        [old for old in olds if _parts(old.name, path) & parts],
        [old for old in olds if not _NO_BEATS.search(old.name.removeprefix(path))],
    ):
        if candidates:
            return candidates
    return list(olds)


def _successors(
    outcome: Outcome, olds: Sequence[SavedRecording], keeps_names: bool
) -> tuple[Outcome, list[SavedRecording], Differences]:
    """With `keeps_names`, a recording that stands for one saved one gets its name, which a subject table may use."""
    candidates = [_forerunners(new, outcome.file.path, olds) for new in outcome.recordings]
    firsts = [each[0] for each in candidates]
    recordings, successors, changed, reasons, renamed = [], [], [], [], dict[str, str]()
    for new, among, old in zip(outcome.recordings, candidates, firsts, strict=True):
        is_sole, digest = firsts.count(old) == 1, intervals_sha256(new.rr_ms)
        if keeps_names and is_sole and len(among) == 1:
            new = replace(new, name=old.name)
        recordings.append(new)
        successors.append(replace(old, name=new.name, sha256=digest, detection=saved_detection(new.read_as.detection)))
        renamed.setdefault(old.name, new.name)
        if digest != old.sha256 or not is_sole or present_spelling(old.name, [new.name]) != new.name:
            changed.append(new.name if new.name == old.name or len(among) > 1 else f"{new.name} (from {old.name})")
        if len({(each.group, each.person) for each in among}) > 1:
            reasons.append(f"{new.name} has been given the group and person of {old.name}. Check them.")
        if digest != old.sha256:
            reasons += on_detector(old, new.read_as.detection)
    changed += [f"{old.name} (left out)" for old in olds if old not in firsts]
    differences = Differences(tuple(changed), tuple(reasons), renamed)
    return replace(outcome, recordings=tuple(recordings)), successors, differences


def _in_place(olds: Sequence[SavedRecording], new: Sequence[SavedRecording], saved: Saved) -> Iterator[SavedRecording]:
    """Where the first of the `olds` stood, since the seeded permutations depend on the order."""
    for recording in saved.recordings:
        if recording == olds[0]:
            yield from new
        elif recording not in olds:
            yield recording


def _saved_of(saved: Saved, wanted: SavedFile) -> list[SavedRecording]:
    longer = tuple(file.path for file in saved.files if file.path.startswith(f"{wanted.path} ["))
    return [
        recording
        for recording in saved.recordings
        if recording.name == wanted.path
        or (recording.name.startswith(f"{wanted.path} [") and not recording.name.startswith(longer))
    ]


def _read_one(saved: Saved, wanted: SavedFile, outcome: Outcome, read: Reader) -> tuple[Saved, Outcome, Differences]:
    olds, keeps_names = _saved_of(saved, wanted), saved.subject_table is not None
    today = [(recording.name, intervals_sha256(recording.rr_ms)) for recording in outcome.recordings]
    if not olds or sorted(today) == sorted((old.name, old.sha256) for old in olds):
        return saved, outcome, Differences()
    if not _is_unchanged(wanted, outcome.file):
        return saved, outcome, Differences()

    reasons = []
    if (again := with_saved_lead(outcome, olds, read)) is None:
        return saved, outcome, Differences()
    outcome = again
    if outcome.asks:
        question, outcome = outcome.error, _answered(outcome, olds, read)
        if outcome.recordings:
            reasons.append(f"{question} It is read as it was for the saved analysis, which may have been wrong.")
    if outcome.error:
        reasons.append(outcome.error)
    outcome, successors, differences = _successors(outcome, olds, keeps_names)
    files = tuple(replace(file, reading=outcome.reading) if file == wanted else file for file in saved.files)
    saved = replace(saved, recordings=tuple(_in_place(olds, successors, saved)), files=files)
    return saved, outcome, Differences(reasons=tuple(reasons)) + differences


def read_again(
    saved: Saved, found: Mapping[str, Outcome], read: Reader
) -> tuple[Saved, dict[str, Outcome], Differences]:
    """`found` holds the files at hand by their paths, read as the analysis says. Changed ones stay mismatches."""
    outcomes, differences = dict(found), Differences()
    for wanted in saved.files:
        if wanted.path in found and found[wanted.path].reading == wanted.reading:
            saved, outcomes[wanted.path], own = _read_one(saved, wanted, found[wanted.path], read)
            differences += own
    return saved, outcomes, differences


def with_present_paths(saved: Saved, paths: Mapping[str, str]) -> tuple[Saved, Differences]:
    """Names in an archive may have been read in a wrong code page. `paths` has those of the files at hand, by digest.

    A subject table may use the names as they were, so with one they stay.
    """
    if saved.subject_table:
        return saved, Differences()
    files, renamed = [], dict[str, str]()
    for file in saved.files:
        path = present_spelling(file.path, [paths.get(file.sha256, file.path)])
        files.append(replace(file, path=path))
        if path != file.path:
            renamed |= {old.name: path + old.name.removeprefix(file.path) for old in _saved_of(saved, file)}
    recordings = tuple(replace(old, name=renamed.get(old.name, old.name)) for old in saved.recordings)
    return replace(saved, files=tuple(files), recordings=recordings), Differences(renamed=renamed)


def read_records_again(saved: Saved, dataset: Dataset, network: bool) -> tuple[Saved, Differences]:
    """PhysioNet's files have no digest in the analysis. One is unchanged if the old rules give the old intervals.

    An earlier detector cannot be run, so a signal is taken to be unchanged, as PhysioNet's versions are.
    """
    today = {member.recording.name: member.recording.sha256 for member in dataset.loaded.members}
    # One that is missing may only be waiting for its download.
    doubtful = [
        old
        for old in saved.recordings
        if today.get(old.name) != old.sha256 and (old.name in today or not dataset.incomplete)
    ]
    if not doubtful:
        return saved, Differences()
    annotated = [old.name for old in doubtful if not old.detection]
    then = released_digests(selection_of(saved.settings), annotated, network) if annotated else {}
    detections = {member.recording.name: member.recording.detection for member in dataset.loaded.members}
    unchanged = [
        old for old in doubtful if then.get(old.name) == old.sha256 or is_other_detector(old, detections.get(old.name))
    ]
    recordings = tuple(
        replace(old, sha256=today[old.name]) if old in unchanged else old
        for old in saved.recordings
        if old.name in today or old not in unchanged
    )
    changed = tuple(old.name if old.name in today else f"{old.name} (left out)" for old in unchanged)
    reasons = [line for old in unchanged for line in on_detector(old, detections.get(old.name))]
    return replace(saved, recordings=recordings), Differences(changed, tuple(reasons))
