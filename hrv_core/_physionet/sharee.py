"""shareedb's table: who had a vascular event, and their clinical columns."""

from hrv_core._base import InputError, listed
from hrv_core._data import Entry
from hrv_core._physionet.catalogue import Database
from hrv_core._physionet.errors import DownloadError
from hrv_core._physionet.fetched import Facts, Fetched
from hrv_core._physionet.files import Files, Visit, lines_of_list

VASCULAR_EVENT = "Vascular event"

_TABLE = "info.txt"
# It heads both pressures SBP. The second is the diastolic one.
_HEADINGS = (
    "Record",
    "Gender",
    "Age",
    "Weight",
    "Height",
    "BSA",
    "BMI",
    "Smoker",
    "SBP",
    "SBP",
    "IMT MAX",
    "LVMi",
    "EF",
)
_NAMES = (
    *("Sex", "Age", "Weight (kg)", "Height (cm)", "Body surface (m²)", "BMI (kg/m²)", "Smoker"),
    *("Systolic pressure (mmHg)", "Diastolic pressure (mmHg)", "Intima-media thickness (mm)"),
    *("Left ventricular mass index (g/m²)", "Ejection fraction (%)", VASCULAR_EVENT),
)


def _key(record: str) -> str:
    """The table drops the leading zero of a record's name."""
    return record.lstrip("0")


def _columns(cells: list[str]) -> dict[str, str]:
    texts = ("" if text in ("n/a", "nan") else text for text in map(str.lower, cells))
    columns = dict(zip(_NAMES, texts, strict=True))
    return columns | {"Sex": columns["Sex"].upper()}


def _read_table(visit: Visit) -> dict[str, dict[str, str]]:
    """Each record's columns, by its `_key`. The legend at the end has no cells."""
    rows = [[cell.strip() for cell in line.split("\t")] for line in lines_of_list(visit, _TABLE)]
    headings = [heading.replace("DBP", "SBP") for heading in rows[0]] if rows else []
    if headings != [*_HEADINGS, VASCULAR_EVENT]:
        raise InputError(f"Its {_TABLE} has other columns than those that are known here.")
    return {_key(row[0]): _columns(row[1:]) for row in rows[1:] if len(row) == len(headings)}


def _group(event: str) -> str:
    """Three with a stroke are too few for a group of their own. The column keeps the kinds apart."""
    return {"": "", "none": "No event"}.get(event, "Vascular event")


def describe(result: Fetched, files: Files, database: Database, entries: list[Entry]) -> None:
    """Without the table, the recordings load all the same."""
    if database.annotator == "qrs":
        result.about.append("The beats of shareedb are a detector's, so ectopic ones may be marked normal.")
    try:
        table = files.visit(database, _read_table)
    except (DownloadError, InputError) as error:
        result.fail(database.name_of(_TABLE), f"Without this table there are no groups. {error}")
        return
    lacking = []
    for entry in entries:
        columns = table.get(_key(entry.name.rpartition("/")[2]), {})
        result.facts[entry] = Facts(_group(columns.get(VASCULAR_EVENT, "")), columns)
        if not columns:
            lacking.append(entry.name)
    result.about.append("The events of shareedb have no dates, so they allow no survival analysis.")
    if lacking:
        result.doubts.append(f"Not in {_TABLE}, and so in no group: {listed(lacking)}.")
