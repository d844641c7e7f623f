"""Joins a subject table to a cohort, and lists everyone for whom that fails."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from hrv_core._base import InputError, counted, listed
from hrv_core._data import GROUP, Cohort, Member
from hrv_core._sheets import as_seen, name_key
from hrv_core._subjects.cells import Cells, filled, spelled
from hrv_core._subjects.dates import follow_up_of
from hrv_core._subjects.follow_up import durations
from hrv_core._subjects.table import SubjectTable

ROLES = ("subject", "group", "person", "time", "start", "end", "event")


@dataclass(frozen=True)
class Columns:
    """Which column of the table means what. Empty for none."""

    subject: str
    group: str = ""
    time: str = ""
    start: str = ""
    end: str = ""
    event: str = ""
    event_values: tuple[str, ...] = ()
    blank_is_censored: bool = False
    day_first: bool | None = None
    thousands: bool | None = None
    person: str = ""
    year_first: bool | None = None
    encoding: str | None = None  # None: it is guessed

    @property
    def follow_up(self) -> tuple[str, ...]:
        return (self.time,) if self.time else (self.start, self.end)

    @property
    def give_outcomes(self) -> bool:
        return bool((self.time or (self.start and self.end)) and self.event and self.event_values)


class Problem(NamedTuple):
    kind: str
    subject: str
    detail: str


class Joined(NamedTuple):
    cohort: Cohort
    problems: list[Problem]
    on_dates: str = ""  # how they were read, if that could be wrong


def _key(text: str) -> str:
    text = as_seen(text).casefold().replace("\\", "/")
    return spelled(text) if re.fullmatch(r"\d{1,15}([.,]0+)?", text) else text  # a spreadsheet drops leading zeros


def _keys(member: Member, proposed: str) -> list[str]:
    """What a table may call a recording, from the most to the least specific."""
    name = member.recording.name
    part = re.fullmatch(r"(.*) \[(.*)\]", name)
    base = name.rpartition("/")[2]
    stems = [re.sub(r"\.\w{1,6}$", "", text) for text in (name, base)]
    others = [part[2], part[1], part[1].rpartition("/")[2].partition(".")[0]] if part else [base.partition(".")[0]]
    persons = [member.subject.rpartition("/")[2], proposed]
    persons += [re.sub(r"_", mark, person) for person in persons for mark in ("-", " ", "")]
    return [_key(text) for text in (name, stems[0], base, stems[1], *others, *persons) if text]


def _times(table: SubjectTable, columns: Columns) -> tuple[list[float], str]:
    """With any doubt on the order of the dates."""
    if columns.time:
        return durations(columns.time, table.columns[columns.time], columns.thousands), ""
    return follow_up_of(table.columns[columns.start], table.columns[columns.end], columns.day_first, columns.year_first)


def _usable_rows(table: SubjectTable, subjects: list[str], problems: list[Problem]) -> dict[str, int | None]:
    """The row of each subject, or None where several rows disagree."""
    by_key = defaultdict(list)
    for row, subject in enumerate(subjects):
        if subject:
            by_key[_key(subject)].append(row)
        else:
            problems.append(Problem("Incomplete", f"row {table.row_numbers[row]}", "It names no subject."))
    usable: dict[str, int | None] = {}
    for key, rows in by_key.items():
        agree = all(cells[row] == cells[rows[0]] for cells in table.columns.values() for row in rows[1:])
        usable[key] = rows[0] if agree else None
        if rows[0] in table.overfull:
            usable[key] = None
            detail = f"Row {table.row_numbers[rows[0]]} has more cells than headings, so it is not used."
            problems.append(Problem("Incomplete", subjects[rows[0]], detail))
        elif len(rows) > 1:
            numbers = ", ".join(str(table.row_numbers[row]) for row in rows[:10])
            verdict = "are the same, so one is used" if agree else "disagree, so none is used"
            problems.append(Problem("Duplicated", subjects[rows[0]], f"Rows {numbers} {verdict}."))
    return usable


def _with_outcome(
    member: Member, table: SubjectTable, columns: Columns, row: int, time: float, event: str
) -> Member | Problem:
    subject = table.columns[columns.subject][row]
    if math.isnan(time):
        given = " to ".join(f"“{table.columns[name][row]}”" for name in columns.follow_up)
        return Problem("Incomplete", subject, f"The follow-up, {given}, is missing or unreadable.")
    if not event and not columns.blank_is_censored:
        given = table.columns[columns.event][row]
        state = f"holds “{given}”, which is read as missing" if given else "is empty"
        return Problem("Incomplete", subject, f"“{columns.event}” {state}.")
    return replace(member, time=time, event=bool(event) and name_key(event) in map(name_key, columns.event_values))


def _with_row(member: Member, table: SubjectTable, columns: Columns, row: int, cells: dict[str, str]) -> Member:
    more = {_heading(name): text for name, text in cells.items() if name != columns.subject}
    group = table.columns[columns.group][row] if cells.get(columns.group) else member.group
    # Those whose person is "None" are not one person.
    person = table.columns[columns.person][row] if filled(cells.get(columns.person, "")) else member.subject
    person = person or table.columns[columns.subject][row]
    return replace(member, group=group, columns={**member.columns, **more}, subject=person)


def _read_as_missing(cells: dict[str, Cells], columns: Columns) -> list[Problem]:
    """Words that may have been meant as a category. A subject whose outcome they cost is listed anyway."""
    elsewhere = {columns.subject, columns.person}
    if columns.give_outcomes:
        elsewhere |= {*columns.follow_up, columns.event}
    problems = []
    for name, column in cells.items():
        if column.in_doubt and name not in elsewhere:
            found = listed([f"“{text}” in {counted(count, 'row')}" for text, count in column.in_doubt.items()])
            detail = f"This column has {found}. If that is a category or a number, write it another way."
            problems.append(Problem("Read as missing", name, detail))
    return problems


def _heading(name: str) -> str:
    return f"{name} (table)" if name == GROUP else name


def _described(cohort: Cohort, columns: Columns) -> Cohort:
    cohort = replace(cohort, person_columns=(columns.person,) if columns.person else ())
    if not columns.give_outcomes:
        return cohort
    values = " or ".join(f"“{value}”" for value in columns.event_values)
    return replace(
        cohort,
        time_label=columns.time or "Follow-up time (days)",
        outcome_columns=(*cohort.outcome_columns, *columns.follow_up, columns.event),
        event_definition=f"{values} in the column “{columns.event}”",
        endpoint="",
    )


def join(cohort: Cohort, table: SubjectTable, columns: Columns, persons: Mapping[str, str] | None = None) -> Joined:
    """A row may name a file or a person. `persons` are those that the recordings' names suggest."""
    chosen = [getattr(columns, role) for role in ROLES]
    if missing := [name for name in chosen if name and name not in table.columns]:
        raise InputError(f"{table.name} has no column “{missing[0]}”.")
    subjects, problems = table.columns[columns.subject], list[Problem]()
    rows = _usable_rows(table, subjects, problems)
    times, on_dates = _times(table, columns) if columns.give_outcomes else (None, "")
    read = {name: Cells(name, texts, labels=name == columns.group) for name, texts in table.columns.items()}
    problems += _read_as_missing(read, columns)
    grouped = bool(columns.group) and any(read[columns.group].values)  # the template's column may be left empty

    members, matched = [], set()
    for member in cohort.members:
        proposed = (persons or {}).get(member.recording.name, "")
        key = next((key for key in _keys(member, proposed) if key in rows), "")
        matched.add(key)
        member = member if times is None else replace(member, time=math.nan, event=False)
        if (row := rows.get(key)) is None:
            if not key:
                problems.append(Problem("Not in the table", member.recording.name, "No row names this recording."))
            members.append(member)
            continue
        cells = {name: column.values[row] for name, column in read.items()}
        if columns.group and not cells[columns.group] and (member.group or grouped):
            fate = f"stays in {member.group}" if member.group else "is in none"
            problems.append(Problem("Incomplete", subjects[row], f"“{columns.group}” gives no group, so it {fate}."))
        member = _with_row(member, table, columns, row, cells)
        if times is not None:
            outcome = _with_outcome(member, table, columns, row, times[row], cells[columns.event])
            if isinstance(outcome, Problem):
                problems.append(outcome)
            else:
                member = outcome
            if member.time < 0:
                problems.append(Problem("Negative time", subjects[row], f"The follow-up is {times[row]:g}."))
        members.append(member)

    for key, row in rows.items():
        if key not in matched and row is not None:
            problems.append(
                Problem("No recording", subjects[row], f"Row {table.row_numbers[row]} names no loaded recording.")
            )
    described = _described(replace(cohort, members=tuple(members)), columns)
    return Joined(described, list(dict.fromkeys(problems)), on_dates)
