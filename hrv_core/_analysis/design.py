"""Who takes part in a question about groups or a column: paired where they are the same persons, and adjusted."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hrv_core._analysis import notes
from hrv_core._analysis.analysis import Analysis
from hrv_core._analysis.covariates import HEART_RATE, covariates_of, measured_rate
from hrv_core._analysis.persons import pairing, person_codes
from hrv_core._analysis.result import Caution
from hrv_core._base import Floats, InputError, Ints, counted, digest, listed
from hrv_core._data import GROUP
from hrv_core._stats import Layout, crossings


@dataclass(frozen=True, eq=False)
class Design:
    """`analysis` is of the recordings that take part, and the arrays have a row for each."""

    analysis: Analysis
    groups: tuple[str, ...]
    persons: Ints | None
    adjusted_for: list[str]
    covariates: Floats | None
    notes: list[str]

    @property
    def paired(self) -> bool:
        return self.persons is not None

    @cached_property
    def layout(self) -> Layout:
        codes = np.array([self.groups.index(group) for group in self.analysis.cohort.group_of])
        return Layout(codes, self.persons, self.covariates)

    @property
    def key(self) -> tuple[object, ...]:
        arrays = [np.array([]) if array is None else array for array in (self.persons, self.covariates)]
        return self.groups, tuple(self.analysis.cohort.group_of), self.adjustment, digest(*arrays)

    def by_group(self, values: Floats) -> list[Floats]:
        """Each group's rows. Paired, they are in the same order of persons, and undefined together."""
        rows = [np.flatnonzero(self.layout.groups == code) for code in range(len(self.groups))]
        if self.persons is None:
            return [values[inside] for inside in rows]
        in_order = [inside[np.argsort(self.persons[inside])] for inside in rows]
        return crossings.complete_persons([values[inside] for inside in in_order])

    @property
    def adjustment(self) -> str:
        """To follow a test's name."""
        rates = HEART_RATE, measured_rate(self.analysis.cohort)
        names = [name.lower() if name in rates else name for name in self.adjusted_for]
        return f" adjusted for {listed(names, 8)}" if names else ""

    @property
    def methods(self) -> str:
        """The design, for a manuscript."""
        cohort = self.analysis.cohort
        if self.paired:
            persons = counted(len(cohort.members) // len(self.groups), "person")
            return f"The design was paired, with the same {persons} in {listed(self.groups, 12)}."
        sizes = [f"{group} (n = {(cohort.group_of == group).sum():,})" for group in self.groups]
        return f"The groups compared were {listed(sizes, 12)}, taken as independent."


def _complete(analysis: Analysis, names: Sequence[str]) -> tuple[Analysis, list[str]]:
    """Those for whom every covariate is known."""
    found = covariates_of(analysis, names)
    remarks: list[str] = [Caution(refusal) for refusal in found.refusals]
    if not found.complete.any():
        raise InputError(f"No recording has a value for each of {listed(found.names)}. Adjust for fewer.")
    if not found.complete.all():
        who = notes.recordings_named(analysis.cohort, ~found.complete)
        text = f"{who} left out, for want of a value for {listed(found.names)}."
        remarks.append(Caution(text, "Include them, unadjusted", adjust=()))
    return analysis.only(found.complete), remarks


def _cancelling(analysis: Analysis, names: Sequence[str]) -> list[str]:
    """The columns in which no person differs from themselves, such as age."""
    persons = [member.subject for member in analysis.cohort.members]
    columns = [name for name in names if name in analysis.cohort.column_names]
    return [
        name
        for name in columns
        if len(set(zip(persons, analysis.cohort.column(name), strict=True))) == len(set(persons))
    ]


def design_of(analysis: Analysis, groups: Sequence[str], adjust: Sequence[str] = ()) -> Design:
    """With no `groups`, every recording takes part, each on its own."""
    remarks: list[str] = []
    if groups:
        if (ungrouped := analysis.cohort.group_of == "").any():
            remarks.append(
                Caution(f"{notes.recordings_named(analysis.cohort, ungrouped)} left out, for want of a group.")
            )
        adjust = [name for name in adjust if name != GROUP]
        analysis = analysis.only(np.array([group in groups for group in analysis.cohort.group_of]))
        if analysis.settings.paired and (pairs := pairing(analysis.cohort)):
            constant = _cancelling(analysis.only(pairs.keep), adjust)
            adjust = [name for name in adjust if name not in constant]
            if constant:
                text = f"Not adjusted for {listed(constant)}: each person is compared with themselves, so that cancels."
                remarks.append(Caution(f"{text} To see whether the change depends on it, take subgroups."))
    analysis, incomplete = _complete(analysis, adjust)
    remarks += incomplete
    pairs = pairing(analysis.cohort) if groups else None
    persons = None
    if pairs and analysis.settings.paired:
        analysis = analysis.only(pairs.keep)
        persons = person_codes(analysis.cohort)
        remarks += pairs.cautions
    elif pairs:
        text = "The same persons are in these groups, and the test takes them for different ones."
        remarks.append(Caution(text, "Pair them", paired=True))
    else:
        remarks += notes.on_persons(analysis)
    found = covariates_of(analysis, adjust)
    if HEART_RATE in found.names or measured_rate(analysis.cohort) in found.names:
        remarks.append(
            "Heart rate may be the very way in which the effect comes about. Adjusting for it then hides it."
        )
    return Design(analysis, tuple(groups), persons, found.names, found.matrix if found.terms else None, remarks)
