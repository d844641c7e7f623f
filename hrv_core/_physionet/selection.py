"""A choice of databases and records, as the setting `records` holds it."""

from collections.abc import Iterable, Sequence

from hrv_core._base import InputError
from hrv_core._physionet.catalogue import MAYER_GROUPS, MUSIC, SAMPLE, Database, find_database
from hrv_core._settings import MUSIC_COHORTS, Settings


def selection_text(database: Database, records: Sequence[str] = ()) -> str:
    """One entry of the setting `records`: name/version/folder:annotator:record,record."""
    return f"{database.folder}:{database.annotator}:{','.join(records)}".rstrip(":")


def parse_selection(texts: Iterable[str]) -> dict[Database, list[str]]:
    selection = {}
    for text in texts:
        name, annotator, records = [*text.split(":"), "", ""][:3]
        selection[find_database(name, annotator)] = [record for record in records.split(",") if record]
    return selection


def chosen_records(databases: Sequence[Database], records: list[str], sample: bool) -> list[str]:
    """From the arguments of `fetch` and `load_physionet`."""
    if not sample:
        return records
    if records or not all(database.is_music for database in databases):
        raise InputError("Only music has a sample, and it is a fixed set of records. Name music alone.")
    return [SAMPLE]


def selection_of(settings: Settings) -> dict[Database, list[str]]:
    """That of a cohort with a name, or else the settings' own."""
    if settings.cohort in MUSIC_COHORTS:
        return {MUSIC: [SAMPLE] if settings.cohort == "music_sample" else []}
    return parse_selection(MAYER_GROUPS if settings.cohort == "mayer" else settings.records)
