"""Finds the data of a saved analysis again, away from the dashboard."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path, PurePosixPath

from hrv_core._dataset import Dataset, physionet_dataset, simulated_dataset, uploaded_dataset
from hrv_core._errors import InputError
from hrv_core._export.saved import Saved, differences, restore
from hrv_core._types import Progress
from hrv_core.io._batch import File, files_at, read_file
from hrv_core.io._store import sha256
from hrv_core.io._subject_table import read_subject_table


def _candidates(folder: Path, names: set[str]) -> Iterator[File]:
    """Those with a saved name first, so that a large folder is rarely read to its end."""
    paths = [path for path in folder.rglob("*") if path.is_file()] if folder.is_dir() else [folder]
    for path in sorted(paths, key=lambda path: (path.name not in names, path.suffix.lower() != ".zip", path)):
        try:
            for file in files_at(path):
                yield from filter(None, (file, file.header))
        except InputError:
            continue


def _find(saved: Saved, folder: Path) -> dict[str, File]:
    """By content, so files may have been renamed, moved or zipped since."""
    names = {file.sha256: PurePosixPath(file.path).name for file in saved.files}
    names |= {file.header_sha256: "" for file in saved.files if file.header_sha256}
    names |= {table.sha256: table.name for table in filter(None, [saved.subject_table])}
    found: dict[str, File] = {}
    for file in _candidates(folder, set(names.values())) if names else ():
        try:
            if (digest := sha256(file.open())) in names:
                found[digest] = file
        except InputError:
            continue
        if len(found) == len(names):
            break
    return found


def load_again(saved: Saved, folder: Path, progress: Progress | None = None) -> Dataset:
    """Raises unless the data are those that were saved."""
    found, settings = _find(saved, folder), saved.settings
    if settings.cohort == "upload":
        outcomes = (
            read_file(File(file.path, found[file.sha256].open, header=found.get(file.header_sha256)), file.reading)
            for file in saved.files
            if file.sha256 in found
        )
        dataset = uploaded_dataset(recording for outcome in outcomes for recording in outcome.recordings)
    elif settings.cohort == "simulated":
        dataset = simulated_dataset(settings.seed)
    else:
        dataset = physionet_dataset(settings, network=True, progress=progress)
    if (table := saved.subject_table) and table.sha256 in found:
        dataset = replace(dataset, table=read_subject_table(table.name, found[table.sha256].open()))
    if problems := differences(saved, dataset):
        where = f"No unchanged copy is in {folder}. Name the files' folder with --data." * bool(saved.files or table)
        raise InputError(" ".join([*problems, *dataset.failures, where]).strip())
    return restore(saved, dataset)
