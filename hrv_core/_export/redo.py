"""Brings the data of a saved analysis back: finds them, compares them, and restores their order and groups."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from hrv_core._base import InputError, Progress, counted, listed
from hrv_core._datasets import Dataset, in_present_spelling, physionet_dataset, simulated_dataset, uploaded_dataset
from hrv_core._export.differences import Differences
from hrv_core._export.rereading import read_again, read_records_again, with_present_paths
from hrv_core._export.saved import Saved, SavedFile
from hrv_core._files import File, arrange, files_at, named_remarks, read_file
from hrv_core._physionet import Consent
from hrv_core._settings import Settings
from hrv_core._sheets import present_spelling
from hrv_core._subjects import PERSON, Joined, read_subject_table


class Redone(NamedTuple):
    dataset: Dataset
    settings: Settings


def _candidates(folder: Path, names: set[str]) -> Iterator[File]:
    """Those with a saved name first, so that a large folder is rarely read to its end."""
    paths = [path for path in folder.rglob("*") if path.is_file()] if folder.is_dir() else [folder]
    seen: set[Path] = set()  # each piece of a record brings the others
    for path in sorted(paths, key=lambda path: (path.name not in names, path.suffix.lower() != ".zip", path)):
        try:
            files = [] if path in seen else [piece for file in files_at(path) for piece in (file, *file.parts())]
        except InputError:
            continue
        if any(file.path == path.name for file in files):  # and so no archive
            seen.update(path.parent / file.path for file in files)
        yield from files


def _find(saved: Saved, folder: Path) -> dict[str, File]:
    """By content, so files may have been renamed, moved or zipped since."""
    names = {file.header_sha256: "" for file in saved.files if file.header_sha256}
    for wanted in saved.files:
        names |= {part.sha256: PurePosixPath(part.path).name for part in wanted.parts or ()}
        names[wanted.sha256] = PurePosixPath(wanted.path).name
    if saved.subject_table:
        names[saved.subject_table.sha256] = saved.subject_table.name
    found: dict[str, File] = {}
    if not names:
        return found
    for file in _candidates(folder, set(names.values())):
        try:
            if (digest := file.sha256()) in names:
                found[digest] = file
        except InputError:
            continue
        if len(found) == len(names):
            break
    return found


def _put_together(wanted: SavedFile, found: dict[str, File]) -> File:
    """With the pieces that it had, under the names that they had, and with no others."""

    def alone(digest: str, path: str) -> File:
        return replace(found[digest], path=path, header=None, beside=(), signal=None)

    file = alone(wanted.sha256, wanted.path)
    parts = [alone(part.sha256, part.path) for part in wanted.parts or () if part.sha256 in found]
    joined = next((each for each in arrange([file, *parts]) if each.path == file.path), file) if parts else file
    return replace(joined, group=file.group, header=found.get(wanted.header_sha256))


def _from_files(saved: Saved, found: dict[str, File], progress: Progress | None) -> tuple[Saved, Dataset, Differences]:
    saved, respelled = with_present_paths(saved, {digest: file.path for digest, file in found.items()})
    outcomes = {}
    for done, wanted in enumerate(saved.files):
        if progress:
            progress(done / len(saved.files))
        if wanted.sha256 in found:
            file = _put_together(wanted, found)
            # A folder's name tells how a garbled group is spelled. Any other group comes from the analysis.
            outcomes[wanted.path] = read_file(
                replace(file, group="" if file.group.isascii() else file.group), wanted.reading
            )
    saved, outcomes, differences = read_again(saved, outcomes, read_file)
    recordings = [recording for outcome in outcomes.values() for recording in outcome.recordings]
    differences += Differences(reasons=tuple(named_remarks(recordings)))  # the Data page shows these itself
    settings = differences.in_settings(respelled.in_settings(saved.settings))
    return replace(saved, settings=settings), uploaded_dataset(recordings), differences


def load_again(saved: Saved, folder: Path, progress: Progress | None = None, consent: Consent | None = None) -> Redone:
    """Raises unless the files are those that were saved."""
    found, differences = _find(saved, folder), Differences()
    if saved.settings.cohort == "upload":
        saved, dataset, differences = _from_files(saved, found, progress)
    elif saved.settings.cohort == "simulated":
        dataset = simulated_dataset(saved.settings.seed)
    else:
        dataset = physionet_dataset(saved.settings, network=True, progress=progress, consent=consent, leads=saved.leads)
        saved, differences = read_records_again(saved, dataset, network=True)
    dataset = replace(dataset, remarks=(*differences.notice, *dataset.remarks))
    if (table := saved.subject_table) and table.sha256 in found:
        dataset = replace(dataset, table=read_subject_table(table.name, found[table.sha256].open()))
    if problems := mismatches(saved, dataset):
        problems += [*dataset.remarks, *dataset.failures]
        if saved.recordings and (saved.files or table):
            problems.append(f"No unchanged copy is in {folder}. Name the files' folder with --data.")
        raise InputError(" ".join(problems))
    dataset = restore(saved, dataset)
    return Redone(dataset, in_present_spelling(dataset, saved.settings))


def _with_present_names(saved: Saved, dataset: Dataset) -> Saved:
    """The release that saved it may have read the names inside a file in a wrong code page."""
    known, by_digest = set(dataset.loaded.names), defaultdict(list)
    for member in dataset.loaded.members:
        by_digest[member.recording.sha256].append(member.recording.name)
    recordings = (
        each if each.name in known else replace(each, name=present_spelling(each.name, by_digest[each.sha256]))
        for each in saved.recordings
    )
    return replace(saved, recordings=tuple(recordings))


def restore(saved: Saved, dataset: Dataset) -> Dataset:
    """An analysis from before spellings were merged keeps its groups and categories, and so its numbers."""
    saved = _with_present_names(saved, dataset)
    if saved.keep_case is not None:
        return _restore(saved, replace(dataset, keep_case=saved.keep_case))
    columns = dataset.with_columns(saved.subject_table.columns) if saved.subject_table else dataset
    restored = _restore(saved, replace(dataset, keep_case=(PERSON, *columns.cohort.column_names)))
    return replace(restored, keep_case=tuple(note.column for note in restored.respelled if note.by_case))


def _restore(saved: Saved, dataset: Dataset) -> Dataset:
    """The saved recordings with their groups, in their saved order, on which the seeded permutations depend.

    While some are missing, the others only get their groups, and nothing that was loaded is dropped.
    """
    members = {member.recording.name: member for member in dataset.loaded.members}
    groups = {recording.name: recording.group for recording in saved.recordings}
    persons = {recording.name: recording.person for recording in saved.recordings if recording.person is not None}
    if groups.keys() - members.keys():
        return replace(dataset, regrouped={**groups, **dataset.regrouped}, persons={**persons, **dataset.persons})
    in_order = tuple(members[name] for name in groups)
    plain = replace(dataset, loaded=replace(dataset.loaded, members=in_order), regrouped={}, persons={})
    if saved.subject_table is None:
        plain = replace(plain, table=None, columns=None)
    elif isinstance((chosen := plain.with_columns(saved.subject_table.columns)).joined, Joined):
        plain = chosen  # unless this is another table, without those columns
    found = {member.recording.name: member for member in plain.cohort.members}
    persons = {name: present_spelling(person, [found[name].subject]) for name, person in persons.items()}
    plain = replace(plain, persons={name: person for name, person in persons.items() if found[name].subject != person})
    found = {member.recording.name: member for member in plain.cohort.members}  # a table's rows may name the persons
    present = {group: present_spelling(group, plain.cohort.groups) for group in set(groups.values())}
    groups = {name: present[group] for name, group in groups.items()}
    return replace(plain, regrouped={name: group for name, group in groups.items() if found[name].group != group})


def mismatches(saved: Saved, dataset: Dataset | None) -> list[str]:
    """What keeps this dataset from giving the saved analysis's numbers."""
    dataset = dataset or uploaded_dataset([])
    saved = _with_present_names(saved, dataset)
    digests = {member.recording.name: member.recording.sha256 for member in dataset.loaded.members}
    missing = [r.name for r in saved.recordings if r.name not in digests]
    changed = [r.name for r in saved.recordings if digests.get(r.name, r.sha256) != r.sha256]
    lines = [] if saved.recordings else ["None of the saved analysis's files is read as heartbeats by this version."]
    if missing:
        lines.append(f"The saved analysis needs {counted(len(missing), 'more recording')}: {listed(missing, 12)}.")
    if changed:
        lines.append(f"The intervals differ from the saved analysis's in {listed(changed, 12)}.")
    if table := saved.subject_table:
        if dataset.table is None:
            lines.append(f"The saved analysis needs the subject table {table.name}.")
        elif dataset.table.sha256 != table.sha256:
            lines.append(f"The subject table differs from the saved analysis's {table.name}.")
    return lines
