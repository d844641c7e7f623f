"""Persons with several recordings: in one group, to be averaged, or in each group, to be paired."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace

import numpy as np

from hrv_core._analysis.result import Caution
from hrv_core._base import Bools, Ints, counted, listed
from hrv_core._data import Cohort, Member

_FEWEST_PAIRS = 2


def averaged(cohort: Cohort) -> Cohort:
    """A member for each person in each group, who has the further recordings as `others`."""
    together: dict[object, list[Member]] = defaultdict(list)
    for member in cohort.members:
        together[(member.subject, member.group) if member.subject else member].append(member)
    members = []
    for first, *rest in together.values():
        if rest:
            entry = replace(first.recording, name=f"{first.subject}, mean of {1 + len(rest)}")
            first = replace(first, recording=entry, others=tuple(member.recording for member in rest))
        members.append(first)
    return replace(cohort, members=tuple(members))


def repeats_in_a_group(cohort: Cohort) -> Bools:
    """Which recordings follow another of the same person in the same group."""
    seen, repeats = set(), []
    for member in cohort.members:
        repeats.append(bool(member.subject) and (member.subject, member.group) in seen)
        seen.add((member.subject, member.group))
    return np.array(repeats, bool)


def persons_in_every_group(cohort: Cohort) -> set[str]:
    """Nobody, unless they are at least half of the smallest group. A few that overlap make no paired study."""
    if len(cohort.groups) < 2 or not any(member.subject for member in cohort.members):
        return set()
    cells = {(member.subject or member, member.group) for member in cohort.members if member.group}
    visits = Counter(person for person, _ in cells)
    complete = {person for person, count in visits.items() if isinstance(person, str) and count == len(cohort.groups)}
    smallest = min(Counter(group for _, group in cells).values())
    return complete if len(complete) >= max(_FEWEST_PAIRS, smallest / 2) else set()


def has_pairs(cohort: Cohort) -> bool:
    """Whether several persons were recorded in more than one group."""
    cells = {(member.subject, member.group) for member in cohort.members if member.subject and member.group}
    visits = Counter(person for person, _ in cells)
    return sum(count > 1 for count in visits.values()) >= _FEWEST_PAIRS


@dataclass(frozen=True)
class Pairing:
    """Which recordings take part, so that each person has exactly one in every group."""

    keep: Bools
    cautions: list[Caution]


def pairing(cohort: Cohort) -> Pairing | None:
    """None if the groups are of different persons."""
    complete = persons_in_every_group(cohort)
    if not complete:
        return None
    whole = np.array([member.subject in complete for member in cohort.members])
    repeats = repeats_in_a_group(cohort) & whole
    cautions = []
    if not whole.all():
        halves = [member.subject or member.recording.name for member in cohort.subset(~whole).members]
        names = list(dict.fromkeys(halves))
        lack = "half a pair" if len(cohort.groups) == 2 else "a group missing"
        text = f"{counted(len(names), 'person')} with {lack} left out: {listed(names, 12)}."
        cautions.append(Caution(text, "Include them, unpaired", paired=False))
    if repeats.any():
        names = list(dict.fromkeys(member.subject for member in cohort.subset(repeats).members))
        text = f"{counted(int(repeats.sum()), 'recording')} left out, as only a person's first in each group is paired"
        cautions.append(Caution(f"{text}: {listed(names)}.", "Average them", average=True))
    return Pairing(whole & ~repeats, cautions)


def person_codes(cohort: Cohort) -> Ints:
    return np.unique([member.subject for member in cohort.members], return_inverse=True)[1]
