"""Everything about each recording in one table, to take away."""

from typing import Any

import numpy as np
import pandas as pd

from hrv_core._analysis import Analysis, Tabular, fixed_text, has_pairs, notes, on_gaps
from hrv_core._analysis.recordings.quality import on_values, quality_table
from hrv_core._base import InputError, counted
from hrv_core._data import GROUP, Cohort
from hrv_core._measures import MEASURES, WITH_TOLERANCE
from hrv_core._sheets import to_number
from hrv_core._subjects import groups_in_order


def _subject_columns(cohort: Cohort) -> dict[str, list[Any]]:
    """As numbers only where every entry is one, so that >89 stays what it was."""
    columns: dict[str, list[Any]] = {}
    for name in cohort.column_names:
        if name == GROUP or name in cohort.person_columns:
            continue
        texts = cohort.column(name)
        numeric = [to_number(text) for text in texts]
        all_numbers = all(np.isfinite(value) or not text for value, text in zip(numeric, texts, strict=True))
        columns[name] = numeric if all_numbers else list(texts)
    if cohort.has_outcomes:
        columns["Follow-up"] = cohort.time.tolist()
        columns["Event"] = np.where(np.isnan(cohort.time), np.nan, cohort.event).tolist()
    return columns


def _side_by_side(own: list[pd.DataFrame], subjects: pd.DataFrame) -> pd.DataFrame:
    """The subject table's columns come second, and give way where a heading is taken."""
    taken = {name for frame in own for name in frame.columns}
    subjects = subjects.rename(columns=lambda name: f"{name} (table)" if name in taken else name)
    return pd.concat([own[0], subjects, *own[1:]], axis=1)


def _measures(analysis: Analysis) -> pd.DataFrame:
    values = analysis.measure(measure=list(MEASURES)).values
    return pd.DataFrame(values, columns=[measure.with_unit for measure in MEASURES.values()])


def _result(analysis: Analysis, rows: pd.DataFrame, of: str) -> Tabular:
    sentence = f"The table has {len(MEASURES)} measures for each of {counted(len(rows), of)}."
    return Tabular(
        title=f"Every measure of each {of}",
        detail=fixed_text(analysis.settings, WITH_TOLERANCE),
        sentence=sentence + on_values(analysis.settings, "Each"),
        notes=(*notes.left_out(analysis.cohort, analysis.measure(measure=list(MEASURES))), *on_gaps(analysis)),
        simulated=analysis.cohort.simulated,
        rows=rows,
    )


def by_recording(analysis: Analysis) -> Tabular:
    analysis = analysis.changed(average=False)
    cohort = analysis.cohort
    persons = [member.subject for member in cohort.members]
    who = pd.DataFrame({"Recording": cohort.names, GROUP: cohort.column(GROUP), "Person": persons})
    rows = _side_by_side([who, quality_table(analysis), _measures(analysis)], pd.DataFrame(_subject_columns(cohort)))
    return _result(analysis, rows, "recording")


def by_person(analysis: Analysis) -> Tabular:
    """A column for each measure and group. Several recordings of a person in one group are averaged."""
    analysis = analysis.changed(average=True)
    cohort = analysis.cohort
    if not has_pairs(cohort):
        raise InputError("No persons were recorded in several groups, so a row a recording is a row a person.")
    persons = pd.Series([member.subject or member.recording.name for member in cohort.members], name="Person")
    values = _measures(analysis).set_index([persons, cohort.group_of]).unstack().reindex(persons.unique())
    groups = groups_in_order(cohort)
    wide = pd.DataFrame(
        {
            f"{measure}, {group}": values[measure, group].to_numpy()
            for measure in values.columns.unique(0)
            for group in groups
        }
    )
    by_subject = pd.DataFrame(_subject_columns(cohort), index=persons.index).groupby(persons, sort=False)
    is_the_persons = by_subject.nunique(dropna=False).max() == 1
    subjects = by_subject.first().loc[:, is_the_persons].reset_index(drop=True)
    return _result(analysis, _side_by_side([pd.DataFrame({"Person": persons.unique()}), wide], subjects), "person")
