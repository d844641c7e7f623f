"""Subject tables to groups and outcomes."""

from hrv_core._subjects.joining import Columns, Joined, event_choices, guess_columns, guess_event_values, join
from hrv_core._subjects.table import SubjectTable, category, read_subject_table

__all__ = [
    "Columns",
    "Joined",
    "SubjectTable",
    "category",
    "event_choices",
    "guess_columns",
    "guess_event_values",
    "join",
    "read_subject_table",
]
