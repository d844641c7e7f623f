"""A cohort as it was loaded, with what the user added to it: a subject table, and edits of groups and persons."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from hrv_core._base import InputError
from hrv_core._data import GROUP, Cohort
from hrv_core._physionet import Download
from hrv_core._sheets import present_spelling
from hrv_core._subjects import (
    PERSON,
    Columns,
    Joined,
    Merged,
    Proposal,
    Respelled,
    SubjectTable,
    join,
    merge_spellings,
    propose,
    read_table_again,
)

# The fields that the user fills in.
_ADDITIONS = ("table", "columns", "regrouped", "persons", "declined", "keep_case")


@dataclass(frozen=True, eq=False)
class Dataset:
    loaded: Cohort
    failures: tuple[str, ...] = ()
    incomplete: bool = False  # a download could bring more
    table: SubjectTable | None = None
    columns: Columns | None = None
    regrouped: Mapping[str, str] = field(default_factory=dict)
    persons: Mapping[str, str] = field(default_factory=dict)  # like `regrouped`, by the recordings' names
    from_files: bool = False  # the names are the user's own, and may say who is who
    declined: Proposal | None = None
    keep_case: tuple[str, ...] = ()  # the columns, with Group and Person, in which case tells names apart
    remarks: tuple[str, ...] = ()  # on how the recordings that did load were read
    waiting: Download | None = None  # the signals that would bring more, once the user has seen their size

    @cached_property
    def proposal(self) -> Proposal | None:
        return propose(merge_spellings(self.loaded, self.keep_case, {}).cohort) if self.from_files else None

    @cached_property
    def joined(self) -> Joined | InputError:
        if not (self.table and self.columns):
            return Joined(self.loaded, [])
        suggested = self.proposal.persons if self.proposal else {}
        try:
            return join(self.loaded, self.table, self.columns, {**suggested, **self.persons})
        except InputError as error:
            return error

    @cached_property
    def _merged(self) -> Merged:
        cohort = self.loaded if isinstance(self.joined, InputError) else self.joined.cohort
        # Folders of drug and placebo remain of use once the names have made pre and post the groups.
        keeps_folders = bool(self.persons) and len(self.loaded.groups) > 1 and "Folder" not in cohort.column_names
        members = []
        for member, loaded in zip(cohort.members, self.loaded.members, strict=True):
            name = member.recording.name
            group, person = self.regrouped.get(name, member.group), self.persons.get(name, member.subject)
            if self.from_files and keeps_folders and group != loaded.group:
                member = replace(member, columns={**member.columns, "Folder": loaded.group})
            members.append(replace(member, group=group, subject=person))
        regrouped = [member.group for member in members] != list(self.loaded.group_of)
        roles = {self.columns.person: PERSON, self.columns.group: GROUP} if self.columns else {}
        return merge_spellings(replace(cohort, members=tuple(members), regrouped=regrouped), self.keep_case, roles)

    @property
    def cohort(self) -> Cohort:
        return self._merged.cohort

    @property
    def respelled(self) -> list[Respelled]:
        return self._merged.notes

    def spelled(self, column: str, given: str) -> str:
        """The cohort's name for a group or category that may have been merged, or read in a wrong code page."""
        names = self._merged.names.get(column, {})
        return names.get(present_spelling(given, names), given)

    def with_columns(self, columns: Columns) -> "Dataset":
        """With the table read in their code page."""
        if self.table is None:
            return replace(self, columns=columns)
        table, columns = read_table_again(self.table, columns, self.loaded.names)
        return replace(self, table=table, columns=columns)

    @cached_property
    def open_proposal(self) -> Proposal | None:
        """What the names suggest, unless the cohort already says the same or the user has turned it down."""
        proposal, cohort = self.proposal, self.cohort
        if proposal is None or proposal == self.declined:
            return None
        persons = [member.subject or member for member in cohort.members]
        suggested = [person or name for name, person in proposal.persons.items()]
        same_persons = not suggested or _same_division(suggested, persons)
        return None if self._has_groups_of(proposal) and same_persons else proposal

    def _has_groups_of(self, proposal: Proposal) -> bool:
        proposed, present = list(proposal.groups.values()), list(self.cohort.group_of)
        return proposed.count("") == present.count("") and _same_division(proposed, present)

    @property
    def has_groups_from_names(self) -> bool:
        return self.declined is not None and self.regrouped == self.declined.groups

    def accepting(self, proposal: Proposal, with_persons: bool) -> "Dataset":
        """Groups that already divide the recordings so keep their names."""
        accepted = replace(self, declined=proposal, persons=proposal.persons if with_persons else self.persons)
        if self._has_groups_of(proposal):
            return accepted
        return replace(accepted, regrouped=proposal.groups)

    @property
    def unused(self) -> list[str]:
        """What could not be loaded or matched."""
        if isinstance(self.joined, InputError):
            return [*self.failures, str(self.joined)]
        return [*self.failures, *(f"{kind}, {subject}: {detail}" for kind, subject, detail in self.joined.problems)]

    def doubts(self, advice_on_dates: str = "") -> list[str]:
        """What was guessed, merged or read with a remark."""
        lines = list(self.remarks)
        if self.table:
            lines += [f"{self.table.name}: {doubt}" for doubt in self.table.doubts]
            if isinstance(self.joined, Joined) and self.joined.on_dates:
                lines.append(f"{self.table.name}: {self.joined.on_dates}{advice_on_dates}")
        return lines + [str(note) for note in self.respelled]

    def require_recordings(self) -> None:
        if not self.loaded.members:
            raise InputError(f"Nothing could be loaded. {' '.join(self.failures[:3])}")

    @property
    def has_additions(self) -> bool:
        return any(getattr(self, name) for name in _ADDITIONS)

    def with_additions_of(self, other: "Dataset | None") -> "Dataset":
        if other is None:
            return self
        return replace(self, **{name: getattr(other, name) for name in _ADDITIONS})


def _same_division(first: Iterable[object], second: Iterable[object]) -> bool:
    pairs = set(zip(first, second, strict=True))
    return len(pairs) == len({one for one, _ in pairs}) == len({other for _, other in pairs})
