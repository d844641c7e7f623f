"""An analysis as a JSON file. It holds choices and digests, and none of the intervals or outcomes.

Every later release must open every version of this format: add a migration before changing what a field means.
"""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

from hrv_core._base import InputError, limits, version
from hrv_core._data import Detection
from hrv_core._datasets import Dataset
from hrv_core._files import Outcome, Reading
from hrv_core._physionet import Leads
from hrv_core._settings import KINDS, Settings
from hrv_core._sheets import checked_code_page
from hrv_core._subjects import Columns
from hrv_core._views import LINK_KINDS, link_values, with_values

FORMAT, VERSION = "hrv-entropy-explorer-analysis", 4

# The format names these pages by the titles that they first had, and any other by its address.
_PAGE_NAMES = {
    "start": "Start",
    "data": "Data",
    "recording": "Recording",
    "flip_flop": "Flip-flop",
    "heatmap": "Heatmap",
    "survival": "Survival",
    "compare_measures": "Compare measures",
    "robustness": "Robustness",
    "calibration": "Calibration",
    "studies": "Studies",
}
_ADDRESSES = {name: address for address, name in _PAGE_NAMES.items()}


@dataclass(frozen=True)
class SavedDetection:
    detector: str  # its version
    lead: str
    rate_hz: float


@dataclass(frozen=True)
class SavedRecording:
    name: str
    sha256: str
    group: str
    person: str | None  # None: whoever the files and the table say
    detection: SavedDetection | None = None  # where its beats were found in an ECG


@dataclass(frozen=True)
class SavedPart:
    path: str
    sha256: str


@dataclass(frozen=True)
class SavedFile:
    path: str
    sha256: str
    header_sha256: str  # empty without a header
    reading: Reading
    parts: tuple[SavedPart, ...] | None = None  # all other files of its record, where that is more than a header


@dataclass(frozen=True)
class SavedTable:
    name: str
    sha256: str
    columns: Columns


@dataclass(frozen=True)
class Saved:
    page: str  # its address
    settings: Settings
    recordings: tuple[SavedRecording, ...]
    files: tuple[SavedFile, ...]
    subject_table: SavedTable | None
    keep_case: tuple[str, ...] | None = ()  # None: from a release that merged no spellings

    @property
    def leads(self) -> Leads:
        return tuple((each.name, each.detection.lead) for each in self.recordings if each.detection)

    def to_json(self) -> bytes:
        document = {"format": FORMAT, "version": VERSION, "written_by": version(), **asdict(self, dict_factory=_given)}
        document |= dict(page=_PAGE_NAMES.get(self.page, self.page), settings=link_values(self.settings))
        return json.dumps(document, indent=1, ensure_ascii=False).encode()


def _given(values: list[tuple[str, Any]]) -> dict[str, Any]:
    """What only signals have is left out elsewhere."""
    return {name: value for name, value in values if value is not None or name not in ("detection", "parts")}


def saved_detection(detection: Detection | None) -> SavedDetection | None:
    return SavedDetection(detection.detector, detection.lead, float(detection.rate_hz)) if detection else None


def _saved_file(outcome: Outcome) -> SavedFile:
    file, parts = outcome.file, None
    if file.signal or file.beside:
        parts = tuple(SavedPart(part.path, part.sha256()) for part in file.parts())
    return SavedFile(file.path, file.sha256(), file.header.sha256() if file.header else "", outcome.reading, parts)


def describe_analysis(page: str, settings: Settings, dataset: Dataset, uploads: Iterable[Outcome] = ()) -> Saved:
    recordings = [
        SavedRecording(m.recording.name, m.recording.sha256, m.group, m.subject, saved_detection(m.recording.detection))
        for m in dataset.cohort.members
    ]
    files = []
    if settings.cohort == "upload":
        files = [_saved_file(outcome) for outcome in uploads if outcome.recordings]
    table = None
    if dataset.table and dataset.columns:
        table = SavedTable(dataset.table.name, dataset.table.sha256, dataset.columns)
    return Saved(page, settings, tuple(recordings), tuple(files), table, dataset.keep_case)


def _checked(kind: type[Any], given: dict[str, Any], **nested: Any) -> Any:
    """An instance of a dataclass, whose plain fields must have their declared type."""
    values = {field.name: given[field.name] for field in fields(kind) if field.name not in nested} | nested
    for field in fields(kind):
        value = values[field.name]
        if type(value) is int:  # JSON may write 250.0 as 250
            value = float(value)
        if field.name not in nested and not isinstance(value, field.type):  # type: ignore[arg-type]
            raise ValueError(f"{field.name} has the wrong type")
    return kind(**values)


def _settings(given: dict[str, Any]) -> Settings:
    for name, value in given.items():
        try:
            LINK_KINDS[name].check(value)
        except KeyError:
            raise ValueError(f"the setting {name[:40]} is not known to this version") from None
        except ValueError as expected:
            raise ValueError(f"{name} should be {expected}") from None
    return with_values(Settings(), **given)


def _table(given: dict[str, Any]) -> SavedTable:
    events = KINDS["groups"].check(given["columns"]["event_values"])
    columns = dict(given["columns"])
    if columns["encoding"] is not None:
        columns["encoding"] = checked_code_page(columns["encoding"])
    return _checked(SavedTable, given, columns=_checked(Columns, columns, event_values=events))


def _recording(given: dict[str, Any]) -> SavedRecording:
    detection = _checked(SavedDetection, given["detection"]) if "detection" in given else None
    return _checked(SavedRecording, given, detection=detection)


def _file(given: dict[str, Any]) -> SavedFile:
    parts = tuple(_checked(SavedPart, part) for part in given["parts"]) if "parts" in given else None
    return _checked(SavedFile, given, reading=_checked(Reading, given["reading"]), parts=parts)


def _from_version_1(document: dict[str, Any]) -> dict[str, Any]:
    """It knew no persons."""
    recordings = [recording | dict(person=None) for recording in document["recordings"]]
    table = document["subject_table"]
    if table is not None:
        table = table | dict(columns=table["columns"] | dict(person=""))
    return document | dict(version=2, recordings=recordings, subject_table=table)


def _from_version_2(document: dict[str, Any]) -> dict[str, Any]:
    """It merged no spellings, took a two-digit year to come last, and had no choice of code page."""
    table = document["subject_table"]
    if table is not None:
        table = table | dict(columns=table["columns"] | dict(year_first=False, encoding=None))
    return document | dict(version=3, subject_table=table, keep_case=None)


def _from_version_3(document: dict[str, Any]) -> dict[str, Any]:
    """It read no signals, so no recording has a detection and no file has parts."""
    return document | dict(version=4)


def _saved(document: dict[str, Any]) -> Saved:
    if document.get("version") == 1:
        document = _from_version_1(document)
    if document.get("version") == 2:
        document = _from_version_2(document)
    if document.get("version") == 3:
        document = _from_version_3(document)
    if document.get("version") != VERSION:
        raise ValueError("it has no format version")
    settings = _settings(document["settings"])
    recordings = tuple(map(_recording, document["recordings"]))
    files = tuple(map(_file, document["files"]))
    table = None if document["subject_table"] is None else _table(document["subject_table"])
    kept = None if document["keep_case"] is None else KINDS["groups"].check(document["keep_case"])
    nested = dict(settings=settings, recordings=recordings, files=files, subject_table=table, keep_case=kept)
    saved: Saved = _checked(Saved, document, **nested)
    return replace(saved, page=_ADDRESSES.get(saved.page, saved.page))


def read_saved(name: str, content: bytes) -> Saved:
    limits.check_file_size(name, len(content))
    try:
        document = json.loads(content)
    except (ValueError, RecursionError):
        raise InputError(f"{name} is damaged, cut short or not a saved analysis: it is not valid JSON.") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f"{name} is not a saved analysis of HRV Entropy Explorer.")
    if isinstance(found := document.get("version"), int) and found > VERSION:
        raise InputError(
            f"{name} has format version {found}, from a newer release. Update HRV Entropy Explorer to open it."
        )
    try:
        return _saved(document)
    except KeyError as error:
        cause = f"it lacks {error}"
    except ValueError as error:
        cause = str(error)
    except (TypeError, AttributeError, OverflowError):
        cause = "a part has the wrong shape"
    raise InputError(f"{name} is damaged: {cause}. Save the analysis again.")
