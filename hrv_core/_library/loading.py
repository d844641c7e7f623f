"""The public `load_cohort` and `load_physionet`."""

import os
import sys
import warnings
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from hrv_core._analysis import GapCaution, on_gaps_anywhere
from hrv_core._base import InputError, ReadingWarning, SeriesWarning, listed
from hrv_core._datasets import Dataset, physionet_dataset, uploaded_dataset
from hrv_core._files import Reading, named_remarks, read_path
from hrv_core._library.cohort import Cohort, analysis_of, problems_text
from hrv_core._library.subjects import Choices, Subjects, choices_from, with_subjects
from hrv_core._physionet import CATALOGUE, MUSIC, Consent, chosen_records, find_database, selection_text
from hrv_core._settings import Settings
from hrv_core._sheets import checked_code_page


def _handed_out(dataset: Dataset, source: Settings, doubts: list[str]) -> Cohort:
    cohort = Cohort(dataset, source, doubts)
    if cohort.problems:
        warnings.warn(f"The cohort is loaded, with {problems_text(cohort.problems)}", ReadingWarning, stacklevel=3)
    # With the limit that `analyse` starts on, which drops most gaps unasked.
    for note in on_gaps_anywhere(analysis_of(cohort, Settings(), None)):
        text = note.advised("analyse longest_ms=") if isinstance(note, GapCaution) else note
        warnings.warn(text, SeriesWarning, stacklevel=3)
    return cohort


def _with_names(dataset: Dataset) -> Dataset:
    if dataset.proposal is None:
        raise InputError("The file names show no groups or persons. Give a subject table that names them.")
    return dataset.accepting(dataset.proposal, with_persons=True)


def load_cohort(
    path: str | os.PathLike[str],
    subjects: Subjects | None = None,
    *,
    subject: str | None = None,
    group: str | None = None,
    person: str | None = None,
    time: str | None = None,
    start: str | None = None,
    end: str | None = None,
    event: str | None = None,
    event_values: Iterable[object] | object = None,
    blank_is_censored: bool = False,
    day_first: bool | None = None,
    thousands: bool | None = None,
    from_names: bool = False,
    column: str | None = None,
    unit: str | None = None,
    holds: str | None = None,
    rate_hz: float | None = None,
    year_first: bool | None = None,
    encoding: str | None = None,
    names_encoding: str | None = None,
    keep_case: Iterable[str] | str = (),
) -> Cohort:
    """Your own recordings with their groups and outcomes, as the Data page loads them.

    A file or subject that cannot be used costs only itself. It is named in a warning and in the cohort's `problems`.
    A column of the table that is not named is guessed from its heading, as on the page; "" means none.

    Args:
        path: A file, a folder or a ZIP archive. Sub-folders become groups.
        subjects: A table with a row for each subject: the path of a CSV or Excel file, or a DataFrame.
        subject: Its column of file names.
        group: Its column of groups.
        person: Its column that says whose recording it is, where one person has several. It is never guessed.
        time: Its column of follow-up times.
        start: With `end`, its two columns of dates, in place of `time`.
        end: See `start`.
        event: Its column that says how the follow-up ended.
        event_values: The values there that mean an event. They are guessed only for an "event" of 0 and 1.
        blank_is_censored: Whether an empty cell there means no event. Otherwise the outcome is unknown.
        day_first: Whether 03/04/2020 is in April, where the table cannot tell.
        thousands: Whether the mark in a follow-up of 1,234 groups thousands, where the table cannot tell.
        from_names: Whether to take groups and persons from names such as A01_pre or post/A01.
        column: As in `read_recording`, for every file. So are `unit`, `holds` and `rate_hz`.
        year_first: Whether 21-03-15 is in 2021, where the table cannot tell.
        encoding: The table's code page, such as "cp1250", where the guess is wrong.
        names_encoding: Likewise that of the file names in a ZIP archive, such as "cp866".
        keep_case: The columns, or "Group" or "Person", in which names that differ only in case are not merged.

    Returns:
        A cohort for `analyse`, with `problems`, `table()` and a length.

    Raises:
        InputError: No file can be read, a column does not exist, or the table leaves open what it means.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be that of a file, a folder or a ZIP archive, not {type(path).__name__}.")
    reading = Reading(None if column is None else str(column), unit, holds, rate_hz)
    names_in = None if names_encoding is None else checked_code_page(names_encoding)
    recordings, errors = read_path(Path(path).expanduser(), reading, names_in)
    dataset = replace(uploaded_dataset(recordings), failures=tuple(errors))
    choices = Choices(
        subject,
        group,
        person,
        time,
        start,
        end,
        event,
        event_values,
        blank_is_censored,
        day_first,
        thousands,
        year_first,
        encoding,
        keep_case,
    )
    dataset, doubts = with_subjects(dataset, subjects, choices)
    if from_names:
        dataset = _with_names(dataset)
    return _handed_out(dataset, Settings(cohort="upload"), named_remarks(recordings) + doubts)


def _texts(given: Iterable[object] | object) -> list[str]:
    if given is None:
        return []
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [str(given)]
    return [str(item) for item in given]


def _source(names: list[str], records: list[str], annotator: str, sample: bool) -> Settings:
    if not names:
        raise InputError(f'Name "mayer", "music", or databases such as {listed(list(CATALOGUE), 8)}.')
    if "mayer" not in (name.lower() for name in names):
        databases = [find_database(name, annotator) for name in names]
        chosen = chosen_records(databases, records, sample)
        if databases == [MUSIC] and not records:
            return Settings(cohort="music_sample" if sample else "music")
        selection = [selection_text(database, chosen) for database in databases]
        return Settings().changed(cohort="physionet", records=selection)
    if len(names) > 1 or records or annotator or sample:
        raise InputError('"mayer" is a fixed set of records, so it goes alone. Name its databases to change it.')
    return Settings(cohort="mayer")


def _say(sentence: str) -> None:
    """No warning, since a filter could hide it, or turn it into an error."""
    print(sentence, file=sys.stderr, flush=True)


def load_physionet(
    *databases: str | Iterable[str],
    records: Iterable[str] = (),
    annotator: str = "",
    subjects: Subjects | None = None,
    sample: bool = False,
    **columns: Any,
) -> Cohort:
    """Records from PhysioNet, downloaded unless they are in the cache that the dashboard uses too.

    A database without beats has them found in its ECG. The size of that download is printed before it begins.

    Args:
        databases: "mayer" for the three groups of Mayer et al. 2014. "music" for 651 patients with their outcomes,
            about 1 GB. Or any open databases of beat annotations, RR files or ECG, as "name", "name/version" or
            "name/version/folder", each of which becomes a group.
        records: Only these of each database.
        annotator: The extension of the beat annotations. By default the first listed that holds beats.
        subjects: A subject table, with its columns named as in `load_cohort`.
        sample: Of "music", only a seeded sample of 60.

    Returns:
        A cohort, as from `load_cohort`. A record that could not be had is among its `problems`.

    Raises:
        InputError: No record could be had.
    """
    choices = choices_from(columns)
    names = [name for given in databases for name in _texts(given)]
    source = _source(names, _texts(records), annotator or "", sample)
    dataset = physionet_dataset(source, network=True, consent=Consent(_say))
    dataset.require_recordings()
    dataset, doubts = with_subjects(dataset, subjects, choices)
    return _handed_out(dataset, source, doubts)
