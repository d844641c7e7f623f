"""MUSIC's table of patients: who is in sinus rhythm, how their follow-up ended, and their clinical columns in words."""

import csv
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from hrv_core._base import InputError, sha256

TABLE = "subject-info.csv"
FOLLOW_UP, OUTCOME = "Follow-up (days)", "Outcome"
SAMPLE_SIZE = 60

_SEED = 1  # fixed for good, like the size: links and saved analyses name the sample
_CAUSES = {"1": "other", "3": "sudden", "6": "pump_failure", "7": "pump_failure"}
_DEATHS = {"other": "Non-cardiac death", "sudden": "Sudden cardiac death", "pump_failure": "Pump-failure death"}
_EXITS = {"": "Alive", "0": "Alive", "1": "Lost to follow-up", "2": "Transplanted"}

_ID, _DAYS, _RHYTHM = "Patient ID", "Follow-up period from enrollment (days)", "Holter rhythm"
_EXIT, _CAUSE, _ONSET = "Exit of the study", "Cause of death", "Holter onset (hh:mm:ss)"
_MEAN = "Average RR (ms)"  # the later of two with this heading. The earlier is of the resting ECG.
_VENTRICULAR = "Number of ventricular premature beats in 24h"

_YES = {"0": "no", "1": "yes"}
_NUMBER: dict[str, str] = {}
_AETIOLOGIES = (
    *("Idiopathic", "Ischaemic", "Alcoholic", "Valvular", "Toxic", "Post-myocardial", "Hypertrophic", "Hypertensive"),
    "Other",
)
_DEVICES = dict.fromkeys("123", "Pacemaker") | {
    "0": "No device",
    "4": "CRT",
    "8": "CRT",
    "5": "ICD",
    "6": "Unknown kind",
}
# Each column's name here, its heading there, and the words for its codes.
_COLUMNS = {
    "Age": ("Age", _NUMBER),
    "Sex": ("Gender (male=1)", {"0": "F", "1": "M"}),
    "NYHA class": ("NYHA class", {"1": "I", "2": "II", "3": "III", "4": "IV"}),
    "LVEF (%)": ("LVEF (%)", _NUMBER),
    "Aetiology": ("HF etiology - Diagnosis", {str(code): name for code, name in enumerate(_AETIOLOGIES, 1)}),
    "Prior infarction": ("Prior Myocardial Infarction (yes=1)", _YES),
    "Prior bypass surgery": ("Prior Revascularization", {"0": "no", "1": "no", "2": "yes", "3": "yes"}),
    "Diabetes": ("Diabetes (yes=1)", _YES),
    "Hypertension": ("History of hypertension (yes=1)", _YES),
    "Implanted device": ("Prior implantable device", _DEVICES),
    "BMI (kg/m²)": ("Body Mass Index (Kg/m2)", _NUMBER),
    "Systolic pressure (mmHg)": ("Systolic blood pressure (mmHg)", _NUMBER),
    "Pro-BNP (ng/L)": ("Pro-BNP (ng/L)", _NUMBER),
    "Creatinine (µmol/L)": ("Creatinine (?mol/L)", _NUMBER),
    "Sodium (mEq/L)": ("Sodium (mEq/L)", _NUMBER),
    "Haemoglobin (g/L)": ("Hemoglobin (g/L)", _NUMBER),
    "Left atrium (mm)": ("Left atrial size (mm)", _NUMBER),
    "QRS (ms)": ("QRS duration (ms)", _NUMBER),
    "Mean interval in 24 h (ms)": (_MEAN, _NUMBER),
    "SDNN in 24 h (ms)": ("SDNN (ms)", _NUMBER),
    "Ventricular premature beats in 24 h": (_VENTRICULAR, _NUMBER),
    "Ventricular tachycardia": ("Ventricular Tachycardia", _YES | {"2": "yes", "3": "yes"}),
    "Beta blocker": ("Betablockers (yes=1)", _YES),
    "ACE inhibitor": ("ACE inhibitor (yes=1)", _YES),
    "Angiotensin receptor blocker": ("Angiotensin-II receptor blocker (yes=1)", _YES),
    "Spironolactone": ("Spironolactone (yes=1)", _YES),
    "Loop diuretic": ("Loop diuretics (yes=1)", _YES),
    "Amiodarone": ("Amiodarone (yes=1)", _YES),
    "Digoxin": ("Digoxin (yes=1)", _YES),
}


@dataclass(frozen=True)
class Patient:
    """A number that the table lacks is NaN."""

    name: str
    days: float
    cause: str  # of death, as in `Member`
    onset_s: float  # of the Holter, from midnight
    mean_ms: float  # over the whole Holter
    ventricular: float  # premature beats in it
    columns: Mapping[str, str]


def _number(text: str) -> float:
    return float(text.replace(",", ".")) if re.fullmatch(r"[0-9]{1,9}([.,][0-9]+)?", text) else math.nan


def _clock_s(text: str) -> float:
    """Written as '9:5:30', with its quotes."""
    if not (match := re.fullmatch(r"'?([01]?[0-9]|2[0-3]):([0-5]?[0-9])(?::([0-5]?[0-9]))?'?", text)):
        return math.nan
    return 3600 * int(match[1]) + 60 * int(match[2]) + int(match[3] or 0)


def _in_words(text: str, words: Mapping[str, str]) -> str:
    if words:
        return words.get(text, "")
    return "" if math.isnan(_number(text)) else text.replace(",", ".")


def _patient(row: Mapping[str, str]) -> Patient:
    """A transplant or a loss to follow-up ends the follow-up without an event."""
    days, cause = _number(row[_DAYS]), _CAUSES.get(row[_CAUSE], "")
    outcome = _DEATHS[cause] if cause else _EXITS.get(row[_EXIT], "")
    if not (cause or (outcome and row[_CAUSE] == "0")):  # a code that the table does not explain
        days, outcome = math.nan, ""
    columns = {name: _in_words(row.get(heading, ""), words) for name, (heading, words) in _COLUMNS.items()}
    columns |= {FOLLOW_UP: _in_words(row[_DAYS], _NUMBER), OUTCOME: outcome}
    mean_ms, ventricular = (_number(row.get(heading, "")) for heading in (_MEAN, _VENTRICULAR))
    return Patient(row[_ID], days, cause, _clock_s(row.get(_ONSET, "")), mean_ms or math.nan, ventricular, columns)


def _rows(content: bytes) -> Iterator[dict[str, str]]:
    lines = content.removeprefix(b"\xef\xbb\xbf").decode("latin-1").splitlines()
    rows = csv.reader(lines, delimiter=";", quoting=csv.QUOTE_NONE)
    headings = [" ".join(heading.split()) for heading in next(rows, [])]
    for needed in (_ID, _DAYS, _EXIT, _CAUSE, _RHYTHM):
        if needed not in headings:
            raise InputError(f"Its {TABLE} has no column “{needed}”, so it is not the table that is known here.")
    for row in rows:
        yield dict.fromkeys(headings, "") | dict(zip(headings, map(str.strip, row), strict=False))


def in_sinus_rhythm(content: bytes) -> dict[str, Patient]:
    """By their names, in the table's order."""
    try:
        rows = [row for row in _rows(content) if row[_RHYTHM] == "0" and re.fullmatch(r"\w{1,20}", row[_ID], re.ASCII)]
    except csv.Error:
        rows = []
    if not rows:
        raise InputError(f"Its {TABLE} names nobody in sinus rhythm.")
    return {row[_ID]: _patient(row) for row in rows}


def sample_of(names: list[str]) -> list[str]:
    """Drawn blind to the outcomes, by a hash, which no library's update changes."""
    drawn = set(sorted(names, key=lambda name: sha256(f"{_SEED} {name}".encode()))[:SAMPLE_SIZE])
    return [name for name in names if name in drawn]
