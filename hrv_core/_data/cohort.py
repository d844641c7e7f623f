"""Recordings with their groups and outcomes."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hrv_core._base import Bools, Floats
from hrv_core._data.endpoints import ENDPOINTS, endpoint_definition
from hrv_core._data.entry import Entry

GROUP = "Group"


@dataclass(frozen=True, eq=False)
class Member:
    recording: Entry
    group: str = ""  # empty: in no group
    time: float = math.nan  # follow-up; NaN: no outcome
    event: bool = False
    # What else is known about the subject, for subgroups and covariates.
    columns: Mapping[str, str] = field(default_factory=dict)
    subject: str = ""  # the person; empty: one of their own
    others: tuple[Entry, ...] = ()  # further recordings, whose values are averaged with this one's
    cause: str = ""  # of death, by its name in `ENDPOINTS`, where the cohort has causes


@dataclass(frozen=True, eq=False)
class Cohort:
    title: str
    members: tuple[Member, ...]
    about: str = ""
    citations: tuple[str, ...] = ()
    simulated: bool = False
    time_label: str = "Follow-up time"
    # For a subgroup: the groups of the whole, so that each keeps its colour.
    all_groups: tuple[str, ...] = ()
    regrouped: bool = False  # the groups are not those that it was loaded with
    order: tuple[str, ...] = ()  # the groups that come first
    # Where a subject table gave the outcomes and persons: its columns for them, and what counts as an event.
    outcome_columns: tuple[str, ...] = ()
    person_columns: tuple[str, ...] = ()
    event_definition: str = ""
    endpoint: str = ""  # where the causes of death are known, which of them are events
    methods: str = ""  # for a manuscript: how the recordings were chosen and cut, where that was done here

    @property
    def entries(self) -> list[Entry]:
        """Every recording, with those that are averaged into a member's value."""
        return [entry for member in self.members for entry in (member.recording, *member.others)]

    def with_endpoint(self, name: str) -> "Cohort":
        """A cohort without causes of death stays as it is."""
        if self.endpoint in ("", name):
            return self
        members = tuple(replace(member, event=member.cause in ENDPOINTS[name].causes) for member in self.members)
        return replace(self, members=members, endpoint=name, event_definition=endpoint_definition(name))

    @cached_property
    def names(self) -> list[str]:
        return [member.recording.name for member in self.members]

    @cached_property
    def _groups_as_met(self) -> list[str]:
        return list(dict.fromkeys(member.group for member in self.members if member.group))

    @cached_property
    def groups(self) -> list[str]:
        """In their `order`, and otherwise in that of their first appearance."""
        first = [group for group in self.order if group in self._groups_as_met]
        return list(dict.fromkeys(first + self._groups_as_met))

    def colour_of(self, group: str) -> int:
        groups = list(self.all_groups or self._groups_as_met)
        return groups.index(group) if group in groups else len(groups)

    def column(self, name: str) -> list[str]:
        """One text per member, empty where unknown."""
        return [member.group if name == GROUP else member.columns.get(name, "") for member in self.members]

    @cached_property
    def column_names(self) -> list[str]:
        return list(dict.fromkeys([GROUP, *(name for member in self.members for name in member.columns)]))

    def subset(self, keep: Bools) -> "Cohort":
        members = tuple(member for member, kept in zip(self.members, keep, strict=True) if kept)
        return replace(self, members=members, all_groups=self.all_groups or tuple(self._groups_as_met))

    @cached_property
    def group_of(self) -> NDArray[np.object_]:
        return np.array([member.group for member in self.members], dtype=object)

    @cached_property
    def time(self) -> Floats:
        return np.array([member.time for member in self.members], dtype=np.float64)

    @cached_property
    def event(self) -> Bools:
        return np.array([member.event for member in self.members], dtype=np.bool_)

    @cached_property
    def resolution_ms(self) -> Floats:
        return np.array([member.recording.resolution_ms for member in self.members])

    @property
    def has_outcomes(self) -> bool:
        return bool(np.isfinite(self.time).any())

    @cached_property
    def digest(self) -> bytes:
        """Identifies the recordings, and nothing that leaves their entropy as it is."""
        state = hashlib.sha256()
        for member in self.members:
            state.update(b"+".join(entry.digest for entry in (member.recording, *member.others)))
        return state.digest()
