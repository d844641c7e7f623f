"""A cohort as it was loaded, with what the user added to it: a subject table, and edits of groups and persons."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from hrv_core._base import InputError
from hrv_core._data import Cohort
from hrv_core._subjects import Columns, Joined, Proposal, SubjectTable, join, propose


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

    @cached_property
    def proposal(self) -> Proposal | None:
        return propose(self.loaded) if self.from_files else None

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
    def cohort(self) -> Cohort:
        cohort = self.loaded if isinstance(self.joined, InputError) else self.joined.cohort
        members = []
        for member in cohort.members:
            name = member.recording.name
            group, person = self.regrouped.get(name, member.group), self.persons.get(name, member.subject)
            members.append(replace(member, group=group, subject=person))
        regrouped = [member.group for member in members] != list(self.loaded.group_of)
        return replace(cohort, members=tuple(members), regrouped=regrouped)

    @cached_property
    def open_proposal(self) -> Proposal | None:
        """What the names suggest, unless the cohort already says the same or the user has turned it down."""
        proposal, cohort = self.proposal, self.cohort
        if proposal is None or proposal == self.declined:
            return None
        same_groups = _same_division(proposal.groups.values(), cohort.group_of)
        persons = [member.subject or member for member in cohort.members]
        same_persons = not proposal.persons or _same_division(proposal.persons.values(), persons)
        return None if same_groups and same_persons else proposal

    def accepting(self, proposal: Proposal, with_persons: bool) -> "Dataset":
        """Groups that already divide the recordings so keep their names."""
        accepted = replace(self, declined=proposal, persons=proposal.persons if with_persons else self.persons)
        if _same_division(proposal.groups.values(), self.cohort.group_of):
            return accepted
        return replace(accepted, regrouped=proposal.groups)

    @property
    def problems(self) -> list[str]:
        """What could not be loaded or matched."""
        if isinstance(self.joined, InputError):
            return [*self.failures, str(self.joined)]
        unmatched = [f"{kind}, {subject}: {detail}" for kind, subject, detail in self.joined.problems]
        return [*self.failures, *unmatched]

    def require_recordings(self) -> None:
        if not self.loaded.members:
            raise InputError(f"Nothing could be loaded. {' '.join(self.failures[:3])}")

    def with_additions_of(self, other: "Dataset | None") -> "Dataset":
        if other is None:
            return self
        additions = {name: getattr(other, name) for name in ("table", "columns", "regrouped", "persons", "declined")}
        return replace(self, **additions)


def _same_division(first: Iterable[object], second: Iterable[object]) -> bool:
    pairs = set(zip(first, second, strict=True))
    return len(pairs) == len({one for one, _ in pairs}) == len({other for _, other in pairs})
