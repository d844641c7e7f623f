"""A cohort as it was loaded, with what the user added to it: a subject table and edits of the groups."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from hrv_core._cohort import Cohort, Member
from hrv_core._entry import Entry
from hrv_core._errors import InputError
from hrv_core._recording import Recording
from hrv_core._settings.settings import COHORTS, Settings
from hrv_core._simulate import simulate_cohort
from hrv_core._types import Progress
from hrv_core._words import counted
from hrv_core.io._catalogue import MAYER_GROUPS, MAYER_LEFT_OUT, PHYSIONET_CITATION, Database, find_database
from hrv_core.io._outcomes import Columns, Joined, join
from hrv_core.io._physionet import fetch
from hrv_core.io._subject_table import SubjectTable

_CAST_DRUGS = {"e": "Encainide", "f": "Flecainide", "m": "Moricizine"}


@dataclass(frozen=True, eq=False)
class Dataset:
    loaded: Cohort
    failures: tuple[str, ...] = ()
    incomplete: bool = False  # a download could bring more
    table: SubjectTable | None = None
    columns: Columns | None = None
    regrouped: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def joined(self) -> Joined | InputError:
        try:
            return (
                join(self.loaded, self.table, self.columns) if self.table and self.columns else Joined(self.loaded, [])
            )
        except InputError as error:
            return error

    @cached_property
    def cohort(self) -> Cohort:
        cohort = self.loaded if isinstance(self.joined, InputError) else self.joined.cohort
        members = (replace(m, group=self.regrouped.get(m.recording.name, m.group)) for m in cohort.members)
        return replace(cohort, members=tuple(members))

    @property
    def problems(self) -> list[str]:
        """What could not be loaded or matched."""
        joined = self.joined
        return [
            *self.failures,
            *(
                [str(joined)]
                if isinstance(joined, InputError)
                else (f"{p.kind}, {p.subject}: {p.detail}" for p in joined.problems)
            ),
        ]

    def with_additions_of(self, other: "Dataset | None") -> "Dataset":
        return replace(self, table=other.table, columns=other.columns, regrouped=other.regrouped) if other else self


def simulated_dataset(seed: int) -> Dataset:
    return Dataset(simulate_cohort(seed))


def uploaded_dataset(recordings: Iterable[Recording]) -> Dataset:
    members = tuple(
        Member(Entry.of(recording), recording.group, columns=recording._details) for recording in recordings
    )
    return Dataset(Cohort(COHORTS["upload"], members, f"{counted(len(members), 'recording')} from your own files."))


def selection_text(database: Database, records: Sequence[str] = ()) -> str:
    """One entry of the setting `records`: name/version:annotator:record,record."""
    return f"{database.folder}:{database.annotator}:{','.join(records)}".rstrip(":")


def parse_selection(texts: Iterable[str]) -> dict[Database, list[str]]:
    parts = ([*text.split(":"), "", ""] for text in texts)
    return {
        find_database(name, annotator): [r for r in records.split(",") if r] for name, annotator, records, *_ in parts
    }


def _member(database: Database, recording: Entry, group: str) -> Member:
    columns, subject = {"Database": database.name, **recording.details}, ""
    if cast := re.fullmatch(r"crisdb/(?:\w/)?(([efm])\d+)([ab])", recording.name):
        subject = f"crisdb/{cast[1]}"
        group = "Baseline" if cast[3] == "a" else "On treatment"
        columns |= {"Drug": _CAST_DRUGS[cast[2]], "Recording": group}
    elif recording.name in ("mitdb/201", "mitdb/202"):
        subject = "mitdb/201+202"
    return Member(recording, group, columns=columns, subject=subject)


def physionet_dataset(
    settings: Settings, *, network: bool, most: float = math.inf, progress: Progress | None = None
) -> Dataset:
    """Mayer's groups or the settings' records. Without `network`, only what is cached."""
    mayer = settings.cohort == "mayer"
    selection = parse_selection(MAYER_GROUPS if mayer else settings.records)
    fetched = fetch(selection, skip=MAYER_LEFT_OUT if mayer else (), network=network, most=most, progress=progress)
    members = tuple(
        _member(database, recording, MAYER_GROUPS[database.name] if mayer else database.name)
        for database, recording in fetched.recordings
    )
    about = f"{counted(len(members), 'recording')} from PhysioNet{', grouped as in Mayer et al. 2014' * mayer}."
    citations = (*(database.citation for database in selection), PHYSIONET_CITATION)
    failures = (*fetched.failure_lines(), *filter(None, [fetched.write_error]))
    return Dataset(Cohort(COHORTS[settings.cohort], members, about, citations), failures, bool(fetched.failures))
