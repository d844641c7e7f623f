"""A cohort as it was loaded, with what the user added to it: a subject table and edits of the groups."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from hrv_core._base import InputError
from hrv_core._data import Cohort
from hrv_core._subjects import Columns, Joined, SubjectTable, join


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
        if not (self.table and self.columns):
            return Joined(self.loaded, [])
        try:
            return join(self.loaded, self.table, self.columns)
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
        if isinstance(self.joined, InputError):
            return [*self.failures, str(self.joined)]
        unmatched = [f"{kind}, {subject}: {detail}" for kind, subject, detail in self.joined.problems]
        return [*self.failures, *unmatched]

    def require_recordings(self) -> None:
        if not self.loaded.members:
            raise InputError(f"Nothing could be loaded. {' '.join(self.failures[:3])}")

    def with_additions_of(self, other: "Dataset | None") -> "Dataset":
        return replace(self, table=other.table, columns=other.columns, regrouped=other.regrouped) if other else self
