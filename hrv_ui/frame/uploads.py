"""The visitor's uploaded files, and the cohort that they make. They live in the session's memory only."""

from dataclasses import replace

import streamlit as st

from hrv_core._base import InputError, Progress, limits, listed
from hrv_core._datasets import uploaded_dataset
from hrv_core._files import File, Outcome, Reading, is_record
from hrv_ui.frame import datasets, intake, pieces, reopening, state, visitors
from hrv_ui.frame.budget import NoRoomError
from hrv_ui.frame.progress import Bar
from hrv_ui.frame.sent import Sent, digest_of, gone, has_signal

_NAMES_IN_LINK = 20


def outcomes() -> dict[str, Outcome]:
    found: dict[str, Outcome] = st.session_state.setdefault("uploads", {})
    return found


def renamed(outcome: Outcome, file: File) -> Outcome:
    """Under that file's path and group, without reading it again."""
    recordings = (
        replace(each, name=file.path + each.name.removeprefix(outcome.file.path), group=file.group)
        for each in outcome.recordings
    )
    return replace(outcome, file=file, recordings=tuple(recordings))


def _as_wanted(outcome: Outcome, path: str, reading: Reading) -> Outcome | None:
    """None if it cannot be read so. The analysis then says that it lacks this file, or that its intervals differ."""
    file = replace(outcome.file, path=path)
    if outcome.recordings and reading == outcome.reading and (has_signal(outcome) or gone(outcome)):
        return renamed(outcome, file)
    try:
        again = intake.read(file, reading, instead_of=outcome)
    except NoRoomError:
        return None
    return None if again.error and gone(outcome) else again


def _as_saved(found: dict[str, Outcome]) -> dict[str, Outcome]:
    """Files that an opened analysis knows by their content get its name and reading for them."""
    saved = datasets.opened()
    if saved is None or not saved.files:
        return found
    digests = {path: digest_of(outcome.file) for path, outcome in found.items()}
    by_digest = {digests[path]: outcome for path, outcome in found.items()}
    saved_paths = {file.path for file in saved.files}
    result = dict(found)
    for wanted in saved.files:
        in_place = digests.get(wanted.path) == wanted.sha256
        outcome = found[wanted.path] if in_place else by_digest.get(wanted.sha256)
        if outcome is None or (outcome.file.path, outcome.reading) == (wanted.path, wanted.reading):
            continue
        if (again := _as_wanted(outcome, wanted.path, wanted.reading)) is None:
            continue
        if result.get(outcome.file.path) is outcome and outcome.file.path not in saved_paths:
            del result[outcome.file.path]
        result[wanted.path] = again
    return result


def publish(found: dict[str, Outcome]) -> None:
    """Make the uploads the cohort, unless none of them could be read."""
    reopening.follow_paths((digest_of(outcome.file), path) for path, outcome in found.items())
    found = st.session_state["uploads"] = reopening.follow_files(_as_saved(found), intake.try_reading)
    visitors.bound_signals(found.values())
    dataset = uploaded_dataset(recording for outcome in found.values() for recording in outcome.recordings)
    paths = [path for path, outcome in found.items() if outcome.recordings]
    in_link = paths[:_NAMES_IN_LINK]
    if len(paths) > _NAMES_IN_LINK:
        in_link.append(f"{len(paths) - _NAMES_IN_LINK:,} others")
    if paths:
        datasets.start_on(dataset, cohort="upload", files=in_link)
        return
    datasets.keep(dataset, state.settings().changed(cohort="upload"))
    if state.settings().cohort == "upload" and not datasets.opened():
        datasets.choose(cohort="simulated")


def _postponed() -> dict[str, Reading]:
    """What the user has chosen for files that have to be uploaded again for it."""
    readings: dict[str, Reading] = st.session_state.setdefault("postponed_readings", {})
    return readings


def _read_arrived(file: File, group: str, old: dict[str, Outcome], progress: Progress) -> Outcome:
    """A signal that comes back, or joins its annotations, leaves the user's choices as they are."""
    earlier = [old[piece.path] for piece in pieces.of(file) if piece.path in old]
    file = replace(file, group=group or file.group or next((each.file.group for each in earlier), ""))
    same, reading = old.get(file.path), Reading()
    if same and same.recordings and (file.signal or has_signal(same) or gone(same)):
        reading = same.reading
    return intake.read(file, _postponed().pop(file.path, reading), same, progress)


def _bar(files: list[File]) -> Bar:
    return Bar("Finding the beats in the ECG…" if any(map(is_record, files)) else "Reading the files…")


def _part_of(bar: Bar, done: int, count: int) -> Progress:
    bar(done / count)
    return lambda share: bar((done + share) / count)


def add(uploaded: list[tuple[str, bytes]], group: str) -> list[str]:
    """Read these files beside the earlier ones. Returns why any was refused unread."""
    old = outcomes()
    held = sum(len(pieces.of(outcome.file)) for outcome in old.values())
    arrived: list[File] = []
    refusals = []
    for name, content in uploaded:
        try:
            files = Sent(name, content).files()
            limits.check_file_count(name, held + len(arrived) + len(files))
            arrived += files
        except InputError as error:
            refusals.append(str(error))
    files, mixed_up = pieces.records(old, arrived)
    new, no_room, bar = dict(old), [], _bar(files)
    for done, file in enumerate(files):
        try:
            new[file.path] = _read_arrived(file, group, old, _part_of(bar, done, len(files)))
        except NoRoomError as refusal:
            no_room.append((file.path, str(refusal)))
            continue
        for part in file.parts():
            new.pop(part.path, None)
    if len(no_room) < len(files):
        publish(new)
    return refusals + intake.refusal_lines(mixed_up + no_room)


def read_again(paths: list[str], reading: Reading) -> list[str]:
    """A reading that fails must not cost the one that worked. Returns why any did."""
    found, failures = dict(outcomes()), []
    bar = Bar("Reading the files…")
    for done, path in enumerate(paths):
        try:
            again = intake.read(found[path].file, reading, found[path], _part_of(bar, done, len(paths)))
        except NoRoomError as refusal:
            failures.append(f"{path}: {refusal}")
            continue
        if again.error and (lacking := gone(found[path])):
            _postponed()[path] = reading
            failures.append(f"To save memory, only beats were kept. To read them so, upload {listed(lacking)} again.")
        elif again.error and found[path].recordings:
            failures.append(again.error)
        else:
            found[path] = again
    publish(found)
    return [f"{failure} The earlier reading is kept." for failure in failures]
