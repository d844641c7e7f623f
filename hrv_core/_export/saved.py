"""An analysis as a JSON file. It holds choices and digests, and none of the intervals or outcomes.

Every later release must open every version of this format: add a migration before changing what a field means.
"""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

from hrv_core._dataset import Dataset, uploaded_dataset
from hrv_core._errors import InputError
from hrv_core._export.methods import version
from hrv_core._settings.settings import KINDS, Settings
from hrv_core._words import counted, listed
from hrv_core.io import _limits
from hrv_core.io._batch import Outcome
from hrv_core.io._intervals import Reading
from hrv_core.io._outcomes import Columns, Joined
from hrv_core.io._store import sha256

FORMAT, VERSION = "hrv-entropy-explorer-analysis", 1


@dataclass(frozen=True)
class SavedRecording:
    name: str
    sha256: str
    group: str


@dataclass(frozen=True)
class SavedFile:
    path: str
    sha256: str
    header_sha256: str  # empty without a header
    reading: Reading


@dataclass(frozen=True)
class SavedTable:
    name: str
    sha256: str
    columns: Columns


@dataclass(frozen=True)
class Saved:
    page: str
    settings: Settings
    recordings: tuple[SavedRecording, ...]
    files: tuple[SavedFile, ...]
    subject_table: SavedTable | None

    def to_json(self) -> bytes:
        document = {"format": FORMAT, "version": VERSION, "written_by": version(), **asdict(self)}
        return json.dumps(document, indent=1, ensure_ascii=False).encode()


def describe_analysis(page: str, settings: Settings, dataset: Dataset, uploads: Iterable[Outcome] = ()) -> Saved:
    recordings = (SavedRecording(m.recording.name, m.recording.sha256, m.group) for m in dataset.cohort.members)
    files = (
        SavedFile(o.file.path, sha256(o.file.open()), sha256(o.file.header.open()) if o.file.header else "", o.reading)
        for o in uploads
        if o.recordings and settings.cohort == "upload"
    )
    table = (
        SavedTable(dataset.table.name, dataset.table.sha256, dataset.columns)
        if dataset.table and dataset.columns
        else None
    )
    return Saved(page, settings, tuple(recordings), tuple(files), table)


def _checked(kind: type[Any], given: dict[str, Any], **nested: Any) -> Any:
    """An instance of a dataclass, whose plain fields must have their declared type."""
    values = {field.name: given[field.name] for field in fields(kind)} | nested
    for field in fields(kind):
        value = values[field.name]
        if field.name not in nested and not isinstance(float(value) if type(value) is int else value, field.type):  # type: ignore[arg-type]
            raise ValueError(f"{field.name} has the wrong type")
    return kind(**values)


def _settings(given: dict[str, Any]) -> Settings:
    for name, value in given.items():
        try:
            KINDS[name].check(value)
        except KeyError:
            raise ValueError(f"the setting {name[:40]} is not known to this version") from None
        except ValueError as expected:
            raise ValueError(f"{name} should be {expected}") from None
    return Settings().changed(**given)


def _table(given: dict[str, Any]) -> SavedTable:
    events = KINDS["groups"].check(given["columns"]["event_values"])
    return _checked(SavedTable, given, columns=_checked(Columns, given["columns"], event_values=events))


def read_saved(name: str, content: bytes) -> Saved:
    _limits.check_file_size(name, len(content))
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
        if found != VERSION:
            raise ValueError("it has no format version")
        return _checked(
            Saved,
            document,
            settings=_settings(document["settings"]),
            recordings=tuple(_checked(SavedRecording, each) for each in document["recordings"]),
            files=tuple(
                _checked(SavedFile, each, reading=_checked(Reading, each["reading"])) for each in document["files"]
            ),
            subject_table=None if document["subject_table"] is None else _table(document["subject_table"]),
        )
    except (KeyError, ValueError, TypeError, AttributeError, OverflowError) as error:
        cause = (
            f"it lacks {error}"
            if isinstance(error, KeyError)
            else error
            if isinstance(error, ValueError)
            else "a part has the wrong shape"
        )
        raise InputError(f"{name} is damaged: {cause}. Save the analysis again.") from None


def restore(saved: Saved, dataset: Dataset) -> Dataset:
    """The saved recordings with their groups, in their saved order, on which the seeded permutations depend.

    While some are missing, the others only get their groups, and nothing that was loaded is dropped.
    """
    members = {member.recording.name: member for member in dataset.loaded.members}
    groups = {recording.name: recording.group for recording in saved.recordings}
    if groups.keys() - members.keys():
        return replace(dataset, regrouped={**groups, **dataset.regrouped})
    plain = replace(
        dataset, loaded=replace(dataset.loaded, members=tuple(map(members.__getitem__, groups))), regrouped={}
    )
    if saved.subject_table is None:
        plain = replace(plain, table=None, columns=None)
    elif isinstance((chosen := replace(plain, columns=saved.subject_table.columns)).joined, Joined):
        plain = chosen  # unless this is another table, without those columns
    found = dict(zip(plain.cohort.names, plain.cohort.group_of, strict=True))
    return replace(plain, regrouped={name: group for name, group in groups.items() if found[name] != group})


def differences(saved: Saved, dataset: Dataset | None) -> list[str]:
    """What keeps this dataset from giving the saved analysis's numbers."""
    dataset = dataset or uploaded_dataset([])
    digests = {member.recording.name: member.recording.sha256 for member in dataset.loaded.members}
    missing = [r.name for r in saved.recordings if r.name not in digests]
    changed = [r.name for r in saved.recordings if digests.get(r.name, r.sha256) != r.sha256]
    lines = [f"The saved analysis needs {counted(len(missing), 'more recording')}: {listed(missing, 12)}."] * bool(
        missing
    )
    lines += [f"The intervals differ from the saved analysis's in {listed(changed, 12)}."] * bool(changed)
    if table := saved.subject_table:
        if dataset.table is None:
            lines.append(f"The saved analysis needs the subject table {table.name}.")
        elif dataset.table.sha256 != table.sha256:
            lines.append(f"The subject table differs from the saved analysis's {table.name}.")
    return lines
