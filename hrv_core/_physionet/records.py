"""Loads a selection of PhysioNet's records: their beats where they have any, and otherwise those of their ECG."""

import math
from collections.abc import Callable, Collection, Mapping
from contextlib import closing
from functools import partial
from typing import TypeAlias

from hrv_core._base import InputError, Progress
from hrv_core._physionet import music, sharee, signals
from hrv_core._physionet.annotators import NONE_FOUND, read_record
from hrv_core._physionet.batch import settle
from hrv_core._physionet.catalogue import SAMPLE, Database
from hrv_core._physionet.errors import BeatlessError, DownloadError, MissingError, OfflineError, UndetectableError
from hrv_core._physionet.fetched import Fetched
from hrv_core._physionet.files import NOT_YET, Files, Leads
from hrv_core._physionet.jobs import RANGES_IGNORED, Consent, Download, Job, for_any_record
from hrv_core._physionet.listing import Listing, walk
from hrv_core._physionet.loaded import Loaded
from hrv_core._physionet.music_table import Patient

_Selection: TypeAlias = Mapping[Database, Collection[str]]
_Key: TypeAlias = tuple[Database, str]
_Outcomes: TypeAlias = dict[_Key, Loaded | Job | Exception]


def _at_the_start(progress: Progress | None) -> Progress | None:
    return (lambda _: progress(0.0)) if progress else None


def _listings(
    files: Files, selection: _Selection, most: float, result: Fetched, progress: Progress | None
) -> dict[Database, Listing]:
    walks = {each: partial(walk, files, each, chosen, most) for each, chosen in selection.items() if not each.is_music}
    listings = {}
    for database, listing in settle(walks, _at_the_start(progress)).items():
        if isinstance(listing, Exception):
            result.fail(database.label, listing)
            continue
        listings[database] = listing
        for name, cause in listing.failures.items():
            result.fail(database.name_of(name), cause)
    return listings


def _patients(
    files: Files, selection: _Selection, result: Fetched, progress: Progress | None
) -> dict[_Key, Patient | None]:
    """MUSIC's. They are small, and so do not count against a shared server's number of records."""
    tables = {
        each: partial(music.patients_of, files, each, chosen) for each, chosen in selection.items() if each.is_music
    }
    patients: dict[_Key, Patient | None] = {}
    for database, found in settle(tables, _at_the_start(progress)).items():
        if isinstance(found, Exception):
            result.fail(database.label, found)
        else:
            patients |= {(database, name): patient for name, patient in found.items()}
    return patients


def _wanted(listings: dict[Database, Listing], skip: Collection[str], most: float) -> list[_Key]:
    """A record that a database and its folder both list is taken once, for the folder."""
    wanted: dict[tuple[str, str], _Key] = {}
    for database, listing in listings.items():
        for record in listing.records:
            key = f"{database.folder}/{record}", database.annotator
            is_innermost = key not in wanted or len(database.subfolder) > len(wanted[key][0].subfolder)
            if is_innermost and f"{database.label}/{record}" not in skip:
                wanted[key] = database, record
    is_cut_short = any(listing.is_cut_short for listing in listings.values())
    if len(wanted) > most or is_cut_short:
        raise InputError(
            f"That is {'over ' if is_cut_short else ''}{len(wanted):,} records, and this shared server loads at most "
            f"{most:,}. Choose fewer, or on your own computer run: "
            f"hrv-explorer fetch {' '.join(database.folder for database in listings)}"
        )
    return list(wanted.values())


def _beats(files: Files, database: Database, record: str, records: Collection[str]) -> Loaded:
    if not database.annotator and (loaded := signals.cached_beats(files, database, record)):
        return loaded
    return files.visit(database, partial(read_record, files, record, records))


def _with_signals(files: Files, outcomes: _Outcomes, progress: Progress | None) -> _Outcomes:
    """Only a database of which no chosen record has beats of its own goes to the detector, so none mixes the two."""
    with_beats = {
        database
        for (database, _), outcome in outcomes.items()
        if isinstance(outcome, Loaded) and outcome.entries and not outcome.is_detected
    }
    plans, outcomes = {}, dict(outcomes)
    for (database, record), outcome in outcomes.items():
        if database.annotator or database in with_beats:
            if isinstance(outcome, Loaded) and outcome.is_detected:
                outcomes[database, record] = BeatlessError(NONE_FOUND)
        elif isinstance(outcome, InputError | MissingError) and not isinstance(outcome, UndetectableError):
            plans[database, record] = partial(signals.plan, files, database, record, outcome)
    return outcomes | settle(plans, progress)


def _run_jobs(
    files: Files, outcomes: _Outcomes, consent: Consent | None, result: Fetched, progress: Progress | None
) -> _Outcomes:
    jobs = {key: job for key, job in outcomes.items() if isinstance(job, Job)}
    if not jobs:
        return outcomes
    download = Download.of(list(jobs.values()))
    if consent is None or not files.network:
        result.waiting = download
        return outcomes | dict.fromkeys(jobs, OfflineError(NOT_YET))
    download.check(consent.most_bytes)
    consent.tell(download.sentence)

    has_warned = False

    def report(share: float) -> None:
        nonlocal has_warned
        if files.origin.traffic.ignores_ranges and not has_warned:
            has_warned = True
            consent.tell(RANGES_IGNORED)
        if progress:
            progress(share)

    done = settle({key: job.run for key, job in jobs.items()}, report)
    report(1.0)
    for (database, record), outcome in done.items():
        if isinstance(outcome, DownloadError):
            path = music.record_of(record) if database.is_music else record
            done[database, record] = for_any_record(database, path, outcome)
    return outcomes | done


def _collect(outcomes: _Outcomes, result: Fetched) -> None:
    failed = set()
    for (database, record), outcome in outcomes.items():
        if isinstance(outcome, Loaded):
            result.add(database, database.name_of(record), outcome)
        elif isinstance(outcome, Exception):
            result.fail(database.name_of(record), outcome)
            failed.add(database)
    barren = {database for database, _ in outcomes} - {database for database, _ in result.recordings} - failed
    for label in sorted(database.label for database in barren):
        result.fail(label, BeatlessError("These files are documents or tables of subjects, and no recordings."))


def _add_tables(files: Files, selection: _Selection, patients: Mapping[_Key, Patient | None], result: Fetched) -> None:
    by_name = {database.name_of(name): patient for (database, name), patient in patients.items() if patient}
    for database, chosen in selection.items():
        entries = [entry for each, entry in result.recordings if each == database]
        if entries and database.is_music:
            music.describe(result, {entry: by_name[entry.name] for entry in entries}, list(chosen) == [SAMPLE])
        elif entries and database.label == "shareedb":
            sharee.describe(result, files, database, entries)


def fetch(
    selection: _Selection,
    *,
    skip: Collection[str] = (),
    network: bool = True,
    most: float = math.inf,
    progress: Progress | None = None,
    consent: Consent | None = None,
    leads: Leads = (),
) -> Fetched:
    """Load the named records of each database, or all of them where none is named, but for `skip`.

    A failure costs only its own record. Without `consent` no signal is downloaded, and the result has their size.
    """
    result = Fetched()
    with closing(Files(network, consent.most_bytes if consent else math.inf, leads)) as files:
        listings = _listings(files, selection, most, result, progress)
        patients = _patients(files, selection, result, progress)
        tasks: dict[_Key, Callable[[], Loaded | Job]] = {}
        for database, record in _wanted(listings, skip, most):
            tasks[database, record] = partial(_beats, files, database, record, listings[database].records)
        outcomes = _with_signals(files, settle(tasks, progress), progress)
        slices = {(each, name): partial(music.plan, files, each, name, who) for (each, name), who in patients.items()}
        outcomes |= settle(slices, progress)
        _collect(_run_jobs(files, outcomes, consent, result, progress), result)
        _add_tables(files, selection, patients, result)
    result.write_error = files.store.write_error
    return result
