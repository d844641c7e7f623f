"""Joins a subject table to a cohort, and lists everyone for whom that fails."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import NamedTuple

from hrv_core._base import InputError
from hrv_core._data import GROUP, Cohort, Member
from hrv_core._sheets import to_number
from hrv_core._subjects.follow_up import days_between, durations
from hrv_core._subjects.table import SubjectTable, category

_GUESSES = {  # for each role, from the surest sign down
    "subject": (
        r"^(subject|patient|participant|record|recording|file|id)([\W_]*(id|no|nr|number|code|name))?\W*$",
        r"(\b|_)id$",
        r"^(subject|patient|participant|record|file|name)",
    ),
    "group": (r"^(group|arm|cohort|diagnosis)$",),
    "time": (r"^(?!.*date).*follow|^time\b|survival time|^days$|^months$|^years$",),
    "event": (r"^(event|status|death|died|dead|outcome)$",),
}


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


def event_choices(table: SubjectTable, column: str) -> list[str]:
    return sorted({category(text).casefold() for text in table.columns[column]} - {""})


def guess_event_values(table: SubjectTable, column: str) -> tuple[str, ...]:
    """Only for the template's own coding, since a wrong guess would reverse every result."""
    if column.lower() == "event" and event_choices(table, column) == ["0", "1"]:
        return ("1",)
    return ()


def _guess_column(table: SubjectTable, role: str) -> str:
    for sign in _GUESSES[role]:
        for name in table.columns:
            if re.search(sign, name, re.IGNORECASE):
                return name
    return ""


def guess_columns(table: SubjectTable) -> Columns:
    """A first choice of columns."""
    subject = _guess_column(table, "subject") or next(iter(table.columns))
    time, event = _guess_column(table, "time"), _guess_column(table, "event")
    if time and not any(math.isfinite(to_number(text)) for text in table.columns[time]):
        time = ""  # dates
    group = _guess_column(table, "group")
    return Columns(subject, group, time, event=event, event_values=guess_event_values(table, event))


def _key(text: str) -> str:
    text = text.strip().casefold().replace("\\", "/")
    return category(text) if re.fullmatch(r"\d{1,15}([.,]0+)?", text) else text  # a spreadsheet drops leading zeros


def _keys(member: Member) -> list[str]:
    """What a table may call a recording, from the most to the least specific."""
    name = member.recording.name
    part = re.fullmatch(r"(.*) \[(.*)\]", name)
    base = name.rpartition("/")[2]
    stems = [re.sub(r"\.\w{1,6}$", "", text) for text in (name, base)]
    others = [part[2], part[1], part[1].rpartition("/")[2].partition(".")[0]] if part else [base.partition(".")[0]]
    return [_key(text) for text in (name, stems[0], base, stems[1], *others, member.subject.rpartition("/")[2]) if text]


def _times(table: SubjectTable, columns: Columns) -> list[float]:
    if columns.time:
        return durations(columns.time, table.columns[columns.time], columns.thousands)
    return days_between(table.columns[columns.start], table.columns[columns.end], columns.day_first)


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


def join(cohort: Cohort, table: SubjectTable, columns: Columns) -> Joined:
    chosen = (columns.subject, columns.group, columns.time, columns.start, columns.end, columns.event)
    if missing := [name for name in chosen if name and name not in table.columns]:
        raise InputError(f"{table.name} has no column “{missing[0]}”.")
    subjects, problems = table.columns[columns.subject], list[Problem]()
    rows = _usable_rows(table, subjects, problems)
    times = _times(table, columns) if columns.give_outcomes else None

    members, matched = [], set()
    for member in cohort.members:
        key = next((key for key in _keys(member) if key in rows), "")
        matched.add(key)
        member = member if times is None else replace(member, time=math.nan, event=False)
        if (row := rows.get(key)) is None:
            if not key:
                problems.append(Problem("Not in the table", member.recording.name, "No row names this recording."))
            members.append(member)
            continue
        cells = {name: category(texts[row]) for name, texts in table.columns.items()}
        more = {
            f"{name} (table)" if name == GROUP else name: text
            for name, text in cells.items()
            if name != columns.subject
        }
        group = table.columns[columns.group][row] if cells.get(columns.group) else member.group
        member = replace(
            member, group=group, columns={**member.columns, **more}, subject=member.subject or subjects[row]
        )
        if times is not None:
            event = cells[columns.event].casefold()
            if math.isnan(times[row]):
                sources = [columns.time] if columns.time else [columns.start, columns.end]
                given = " to ".join(f"“{table.columns[name][row]}”" for name in sources)
                detail = f"The follow-up, {given}, is missing or unreadable."
                problems.append(Problem("Incomplete", subjects[row], detail))
            elif not event and not columns.blank_is_censored:
                problems.append(Problem("Incomplete", subjects[row], f"“{columns.event}” is empty."))
            else:
                member = replace(member, time=times[row], event=event in columns.event_values)
                if times[row] < 0:
                    problems.append(Problem("Negative time", subjects[row], f"The follow-up is {times[row]:g}."))
        members.append(member)

    for key, row in rows.items():
        if key not in matched and row is not None:
            problems.append(
                Problem("No recording", subjects[row], f"Row {table.row_numbers[row]} names no loaded recording.")
            )
    label = cohort.time_label if times is None else columns.time or "Follow-up time (days)"
    return Joined(replace(cohort, members=tuple(members), time_label=label), list(dict.fromkeys(problems)))
