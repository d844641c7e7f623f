"""The simulated cohort, the user's files and PhysioNet's records, each as a `Dataset`."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace

from hrv_core._base import Progress, counted
from hrv_core._data import Cohort, Entry, Member, Recording, endpoint_definition, simulate_cohort
from hrv_core._datasets.dataset import Dataset
from hrv_core._physionet import (
    CATALOGUE,
    FOLLOW_UP,
    MAYER_GROUPS,
    MAYER_LEFT_OUT,
    OUTCOME,
    PHYSIONET_CITATION,
    VASCULAR_EVENT,
    Consent,
    Database,
    Facts,
    Leads,
    fetch,
    selection_of,
)
from hrv_core._settings import COHORTS, MUSIC_COHORTS, Settings

_CAST_DRUGS = {"e": "Encainide", "f": "Flecainide", "m": "Moricizine"}
_SOURCES = {"mayer": "PhysioNet, grouped as in Mayer et al. 2014"}
_SOURCES |= dict.fromkeys(MUSIC_COHORTS, "PhysioNet's MUSIC, of patients with heart failure in sinus rhythm")


def simulated_dataset(seed: int) -> Dataset:
    return Dataset(simulate_cohort(seed))


def uploaded_dataset(recordings: Iterable[Recording]) -> Dataset:
    members = tuple(Member(Entry.of(recording), recording.group, columns=recording.details) for recording in recordings)
    about = f"{counted(len(members), 'recording')} from your own files."
    return Dataset(Cohort(COHORTS["upload"], members, about), from_files=True)


def _member(database: Database, recording: Entry, group: str, annotator: str) -> Member:
    columns, subject = {"Database": database.name, **recording.details}, ""
    folder = recording.name.partition(" [")[0].rpartition("/")[0].partition("/")[2]
    if folder and database.name not in CATALOGUE:
        columns["Folder"] = folder
    if annotator:
        columns["Annotator"] = annotator
    if cast := re.fullmatch(r"crisdb/(?:\w/)?(([efm])\d+)([ab])", recording.name):
        subject = f"crisdb/{cast[1]}"
        group = "Baseline" if cast[3] == "a" else "On treatment"
        columns |= {"Drug": _CAST_DRUGS[cast[2]], "Recording": group}
    elif recording.name in ("mitdb/201", "mitdb/202"):
        subject = "mitdb/201+202"
    return Member(recording, group, columns=columns, subject=subject)


def _with_facts(member: Member, facts: Facts, takes_group: bool) -> Member:
    group = facts.group if takes_group else member.group
    columns = {**member.columns, **facts.columns}
    return replace(member, group=group, columns=columns, time=facts.days, event=bool(facts.cause), cause=facts.cause)


def _with_outcomes(cohort: Cohort) -> Cohort:
    """The columns that tell the outcome are never adjusted for."""
    told = tuple(name for name in (FOLLOW_UP, OUTCOME, VASCULAR_EVENT) if name in cohort.column_names)
    cohort = replace(cohort, outcome_columns=told)
    if not cohort.has_outcomes:
        return cohort
    return replace(cohort, time_label=FOLLOW_UP, endpoint="all", event_definition=endpoint_definition("all"))


def physionet_dataset(
    settings: Settings,
    *,
    network: bool,
    most: float = math.inf,
    progress: Progress | None = None,
    consent: Consent | None = None,
    leads: Leads = (),
) -> Dataset:
    """Without `network`, only what is cached. Without `consent`, no ECG is downloaded."""
    mayer, selection = settings.cohort == "mayer", selection_of(settings)
    skip = MAYER_LEFT_OUT if mayer else ()
    fetched = fetch(selection, skip=skip, network=network, most=most, progress=progress, consent=consent, leads=leads)
    # Where annotators differ, a subgroup can keep the reviewed ones.
    annotators = fetched.annotators if len(set(fetched.annotators.values())) > 1 else {}
    members = []
    for database, entry in fetched.recordings:
        group = MAYER_GROUPS[database.name] if mayer else database.label
        member = _member(database, entry, group, annotators.get(entry, ""))
        if facts := fetched.facts.get(entry):  # beside other databases, each is still one group
            member = _with_facts(member, facts, takes_group=len(selection) == 1)
        members.append(member)
    source = _SOURCES.get(settings.cohort, "PhysioNet")
    about = " ".join([f"{counted(len(members), 'recording')} from {source}.", *fetched.choices()])
    citations = (*dict.fromkeys(database.citation for database in selection), PHYSIONET_CITATION)
    cohort = _with_outcomes(Cohort(COHORTS[settings.cohort], tuple(members), about, citations, methods=fetched.methods))
    problems, remarks = tuple(fetched.problems()), tuple(fetched.remarks())
    return Dataset(cohort, problems, fetched.incomplete, remarks=remarks, waiting=fetched.waiting)
