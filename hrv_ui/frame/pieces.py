"""The names of files that arrive, and the records that they make with each other and with earlier ones."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from hrv_core._files import File, Outcome, arrange, is_header, is_record
from hrv_ui.frame.sent import digest_of

_MIXED_UP = "Its files have the names of another record's. Upload them in a folder of their own."


def of(file: File) -> tuple[File, ...]:
    return file, *file.parts()


def _stem(path: str) -> str:
    folder, _, name = path.casefold().rpartition("/")
    return f"{folder}/{name.partition('.')[0]}"


def _numbered(path: str, count: int) -> str:
    stem, dot, extension = path.rpartition(".")
    if count == 1:
        return path
    return f"{stem} ({count}).{extension}" if dot else f"{path} ({count})"


def _companies(files: list[File]) -> list[list[File]]:
    """For each file, those that get a new name if it does: a signal, its header and its annotations stay together."""
    namesakes = defaultdict(list)
    for file in files:
        namesakes[_stem(file.path)].append(file)
    are_records = {
        stem
        for stem, each in namesakes.items()
        if 1 < len(each) == len({file.path for file in each}) and any(map(is_record, each))
    }
    return [namesakes[stem] if (stem := _stem(file.path)) in are_records else [file] for file in files]


def _named(files: list[File], taken: dict[str, File]) -> Iterator[File]:
    """A different file of the same name must not replace the first."""

    def is_free(file: File, count: int) -> bool:
        other = taken.get(_numbered(file.path, count))
        return other is None or other.open is file.open or digest_of(other) == digest_of(file)

    for file, company in zip(files, _companies(files), strict=True):
        count = next(count for count in itertools.count(1) if all(is_free(each, count) for each in company))
        path = _numbered(file.path, count)
        taken[path] = replace(file, path=path)
        yield taken[path]


def _is_waiting(outcome: Outcome) -> bool:
    lacks_header = bool(outcome.error) and outcome.file.path.lower().endswith(".dat")
    return outcome.asks or lacks_header or is_header(outcome.file)


def records(old: Mapping[str, Outcome], arrived: list[File]) -> tuple[list[File], list[tuple[str, str]]]:
    """Those that these files make or add to, and the name of each that cannot be put together, with the cause."""
    named = list(_named(arrived, {piece.path: piece for outcome in old.values() for piece in of(outcome.file)}))
    fresh, stems = {file.path: file for file in named}, {_stem(file.path) for file in named}
    earlier = {
        path: outcome.file
        for path, outcome in old.items()
        if _is_waiting(outcome) or any(_stem(piece.path) in stems for piece in of(outcome.file))
    }
    files = [file for file in arrange((earlier | fresh).values()) if any(piece.path in fresh for piece in of(file))]
    # A header that lists its signal files would find those of the earlier record under these names.
    displaced = {file.path for file in arrived} - fresh.keys()
    mixed_up = [file for file in files if any(part.path in displaced for part in (file.signal or file).beside)]
    return [file for file in files if file not in mixed_up], [(file.path, _MIXED_UP) for file in mixed_up]
