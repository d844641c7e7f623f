"""Groups and persons as the recordings' names and folders suggest them: A01_pre, post/A01, P7 supine."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from hrv_core._data import Cohort
from hrv_core._subjects.order import names_occasion

MOST_PROPOSED = 6

_EXTENSION = re.compile(r"(\.[A-Za-z]\w{0,4})+(?=$| \[)")
_STAMP = re.compile(
    r"(?<!\d)((19|20)\d\d[-_.]?[01]\d[-_.]?[0-3]\d|[0-3]\d[-.][0-3]\d[-.](19|20)?\d\d)"
    r"([ T_-]?[0-2]\d[-_.:]?[0-5]\d([-_.:]?[0-5]\d)?)?(?!\d)"
)  # a date, perhaps with the time
# From the coarsest: A01pre has its group only where letters and digits part.
_PARTS = (re.compile(r"[^\W_]+"), re.compile(r"[^\W\d_]+|\d+"))


@dataclass(frozen=True)
class Proposal:
    """By the recordings' names. `persons` is empty where nobody seems to have been recorded twice."""

    groups: dict[str, str]
    persons: dict[str, str]


def _one_spelling(texts: Sequence[str]) -> list[str]:
    first: dict[str, str] = {}
    return [first.setdefault(text.casefold(), text) for text in texts]


def _places(parts: list[list[str]]) -> list[int]:
    """Those that every name has, counted from its start and from its end."""
    fewest = min(map(len, parts))
    return [*range(fewest), *range(-fewest, 0)]


def _group_readings(parts: list[list[str]]) -> Iterator[tuple[list[str], list[list[str]]]]:
    """Each way to take one part of the names for the group, with the parts that remain."""
    at = [next((k for k, part in enumerate(name) if names_occasion(part)), None) for name in parts]
    readings = [at] if sum(k is not None for k in at) >= 0.8 * len(parts) else []
    readings += [[place % len(name) for name in parts] for place in _places(parts)]
    for places in readings:
        pairs = list(zip(parts, places, strict=True))
        groups = _one_spelling(["" if k is None else name[k] for name, k in pairs])
        sizes = Counter(filter(None, groups))
        if 2 <= len(sizes) <= MOST_PROPOSED and min(sizes.values()) >= 2:
            yield groups, [[part for position, part in enumerate(name) if position != k] for name, k in pairs]


def _own_parts(name: list[str], shared: set[str]) -> Iterator[str]:
    """Those that not all names have. A number keeps the word before it, since P 7 reads better than 7."""
    for part, following in zip(name, [*name[1:], ""], strict=True):
        leads_a_number = following.isdecimal() and following not in shared and not part.isdecimal()
        if part.casefold() not in shared or leads_a_number:
            yield part


def _person_readings(parts: list[list[str]], joint: str) -> Iterator[list[str]]:
    """The whole of what differs between the names, and then single parts, since a remark may follow the person."""
    shared = set.intersection(*({part.casefold() for part in name} for name in parts))
    yield [joint.join(_own_parts(name, shared)) for name in parts]
    for place in _places(parts):
        yield [name[place] for name in parts]


def _paired(groups: list[str], persons: list[str]) -> tuple[int, int]:
    """How many persons are in several groups, and their recordings. Both are 0 if that cannot be the design."""
    seen = defaultdict(set)
    for group, person in zip(groups, persons, strict=True):
        if group and person:
            seen[person].add(group)
    repeated = {person for person, their_groups in seen.items() if len(their_groups) > 1}
    recordings = sum(person in repeated for person in persons)
    # A ward or a device is in both groups too, but many times over.
    few_each = recordings <= 4 * len(repeated) * len(set(groups))
    if len(repeated) < 2 or recordings < len(persons) / 2 or not few_each:
        return 0, 0
    return len(repeated), recordings


def _persons(groups: list[str], parts: list[list[str]], joint: str) -> list[str]:
    readings = [_one_spelling(reading) for reading in _person_readings(parts, joint)]
    best = max(readings, key=lambda persons: _paired(groups, persons))
    return best if any(_paired(groups, best)) else []


def _merit(groups: list[str], persons: list[str]) -> tuple[bool, bool, bool, int]:
    levels = set(groups) - {""}
    in_words = not any(character.isdecimal() for level in levels for character in level)
    return all(map(names_occasion, levels)), in_words, bool(persons), -len(levels)


def _readings(stems: list[str], folders: list[str]) -> Iterator[tuple[list[str], list[str]]]:
    for pattern, joint in zip(_PARTS, ("_", ""), strict=True):
        parts = [pattern.findall(stem) or [""] for stem in stems]
        if len(set(folders) - {""}) > 1:
            own = [
                pattern.findall(stem.replace(folder, "")) or [""] for stem, folder in zip(stems, folders, strict=True)
            ]
            if persons := _persons(folders, own, joint):
                yield folders, persons
        for groups, rest in _group_readings(parts):
            persons = _persons(groups, [name or [""] for name in rest], joint)
            is_occasion, in_words, _, _ = _merit(groups, persons)
            if len(set(folders)) < 2:
                plausible = in_words or bool(persons)  # numbers, such as a year, are groups only if they pair
            else:
                plausible = bool(persons) and len(set(folders)) > MOST_PROPOSED  # a folder for each person
            if is_occasion or plausible:
                yield groups, persons


def propose(cohort: Cohort) -> Proposal | None:
    """None if the names add nothing to the groups that the folders gave."""
    stems = [_STAMP.sub("", _EXTENSION.sub("", name)) for name in cohort.names]
    folders = [member.group for member in cohort.members]
    if len(stems) < 4:
        return None
    readings = [(groups, persons) for groups, persons in _readings(stems, folders) if persons or groups != folders]
    if not readings:
        return None
    groups, persons = max(readings, key=lambda reading: _merit(*reading))
    return Proposal(dict(zip(cohort.names, groups, strict=True)), dict(zip(cohort.names, persons, strict=False)))
