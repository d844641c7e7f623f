"""MUSIC: heart-failure patients with their outcomes, whose Holters are on PhysioNet only as ECG."""

import math
from collections.abc import Collection, Mapping
from functools import partial

from hrv_core._base import InputError, counted, listed
from hrv_core._data import Entry
from hrv_core._physionet import detected
from hrv_core._physionet.catalogue import SAMPLE, Database
from hrv_core._physionet.errors import BeatlessError
from hrv_core._physionet.fetched import Facts, Fetched
from hrv_core._physionet.files import Files, Visit
from hrv_core._physionet.jobs import Job
from hrv_core._physionet.loaded import Loaded
from hrv_core._physionet.music_slice import (
    EVENING,
    FOLDER,
    NORMAL_INTERVALS,
    STARTS,
    Holter,
    expected_bytes,
    normal_intervals,
)
from hrv_core._physionet.music_table import TABLE, Patient, in_sinus_rhythm, sample_of

# What a button says before the table is at hand.
MUSIC_OFFERS = {"music_sample": "a sample of 60 (about 90 MB)", "music": "all 651 (about 1 GB)"}

_AGAINST_TABLE = "Mean interval against the table"
# In heart failure, 1.5% of a day's stretches of this length are further from its mean. A beat in four missed is too.
_FAR_OFF = 1.3
_MOST_WITH_FIGURES = 6


def patients_of(files: Files, database: Database, chosen: Collection[str]) -> dict[str, Patient | None]:
    """Everyone in sinus rhythm, or the chosen ones, with None for a name that is not among them."""
    everyone = files.visit(database, lambda visit: in_sinus_rhythm(visit.get(TABLE)))
    names: list[str] = []
    for given in chosen or everyone:
        name = given.removeprefix(FOLDER).strip("/")
        if name == SAMPLE:
            names += sample_of(list(everyone))
        else:
            names += [name] if name else everyone
    return {name: everyone.get(name) for name in names}


def record_of(name: str) -> str:
    return f"{FOLDER}/{name}"


def _path(database: Database, patient: Patient) -> str:
    return f"{database.folder}/{record_of(patient.name)}.slice-beats"


def _find_beats(files: Files, database: Database, patient: Patient, name: str) -> Loaded:
    def opened(visit: Visit) -> Holter:
        return Holter(files.origin, database, patient, name, visit.get(f"{record_of(patient.name)}.hea"))

    try:
        holter = files.visit(database, opened)
    except InputError as error:
        raise InputError(str(error).replace(name, "its Holter")) from None
    lead = files.leads.get(name)
    try:
        return detected.find(files.store, _path(database, patient), lead, holter.slice)
    except InputError as error:
        refusal = detected.refusal(name, error)
        if not holter.is_cut_short:  # which another download may mend
            detected.keep_refusal(files.store, _path(database, patient), refusal, lead)
        raise refusal from None


def plan(files: Files, database: Database, record: str, patient: Patient | None) -> Loaded | Job:
    """The cached beats, or how to get them."""
    if patient is None:
        raise BeatlessError("The table has no patient in sinus rhythm of that name.")
    name = database.name_of(record)
    loaded = detected.cached(files.store, _path(database, patient), name, files.leads.get(name))
    return loaded or Job(expected_bytes(patient), partial(_find_beats, files, database, patient, name))


def _on_far_off(far: Mapping[str, tuple[float, float]]) -> str:
    names = list(far)
    if len(far) <= _MOST_WITH_FIGURES:
        names = [f"{name} ({found:,.0f} against {given:,.0f} ms)" for name, (found, given) in far.items()]
    return (
        f"The mean interval is far from the table's, by a factor over {_FAR_OFF}, in {listed(names, len(names))}. "
        f"Beats may be missed or doubled there. To leave them out, take a subgroup by “{_AGAINST_TABLE}”."
    )


def _on_slices(entries: list[Entry], short: list[str]) -> list[str]:
    sentences = []
    if unknown := [entry.name for entry in entries if entry.details[STARTS] == "unknown"]:
        sentences.append(f"With no onset in the table, from 8 hours after its start: {listed(unknown)}.")
    if moved := [entry.name for entry in entries if entry.details[STARTS] not in (EVENING, "unknown")]:
        sentences.append(f"Not reaching {EVENING}, and so from the nearest time on the clock: {listed(moved)}.")
    if short:
        sentences.append(f"With fewer normal intervals, even in a longer slice: {listed(short)}.")
    rule = (
        f"Of each of MUSIC's Holters a slice is taken, {'as a rule ' if sentences else ''}from {EVENING} and long "
        f"enough for {NORMAL_INTERVALS:,} normal intervals. Those are what the artefact detector leaves."
    )
    return [rule, *sentences]


def _on_sample(patients: list[Patient]) -> str:
    deaths = counted(sum(bool(patient.cause) for patient in patients), "death")
    return f"This is a seeded sample with only {deaths}. It shows the method, and is too small for a finding."


def _methods(is_sample: bool) -> str:
    who = "a seeded sample of its patients" if is_sample else "patients"
    return (
        f"From the MUSIC study of chronic heart failure we took {who} in sinus rhythm. Of each Holter we took a slice "
        f"long enough for {NORMAL_INTERVALS:,} normal intervals, if two hours held as many. It began at {EVENING}, "
        "or as near to that as the Holter allowed, and 8 hours into one of unknown onset."
    )


def describe(result: Fetched, found: Mapping[Entry, Patient], is_sample: bool) -> None:
    """Adds the table's columns and outcomes, and what is to be said of the slices."""
    far, short = {}, []
    for entry, patient in found.items():
        recording, verdict = entry.load(), ""
        if not math.isnan(patient.mean_ms):
            mean_ms = float(recording.rr_ms.mean())  # of all beats, like the table's
            verdict = "near" if 1 / _FAR_OFF <= mean_ms / patient.mean_ms <= _FAR_OFF else "far off"
            if verdict == "far off":
                far[entry.name] = mean_ms, patient.mean_ms
        if normal_intervals(recording) < NORMAL_INTERVALS:
            short.append(entry.name)
        nyha = patient.columns["NYHA class"]
        columns = {**patient.columns, _AGAINST_TABLE: verdict}
        result.facts[entry] = Facts(f"NYHA {nyha}" if nyha else "", columns, patient.days, patient.cause)
    if is_sample:
        result.about.append(_on_sample(list(found.values())))
    result.about += _on_slices(list(found), short)
    result.methods = _methods(is_sample)
    if far:
        result.doubts.append(_on_far_off(far))
