"""Which files make up one record: a WFDB header with its signal files, and annotations with their ECG."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePosixPath

from hrv_core._base import InputError
from hrv_core._files.file import File
from hrv_core._files.marked_beats import from_marks
from hrv_core._files.opening import gunzip
from hrv_core._files.signal_formats import is_mostly_text, is_signal
from hrv_core._files.wfdb import read_wfdb
from hrv_core._sheets import as_text, other_kind
from hrv_core._signals import Layout, is_ishne_annotations, ishne_marks, read_layout

_LARGEST_ANNOTATIONS = 20_000_000  # bytes: more than the most intervals need


def key(path: str) -> str:
    """A header may spell a name in another case, and does not know that its file was compressed."""
    return path.casefold().removesuffix(".gz")


def is_header(file: File) -> bool:
    return file.path.lower().endswith(".hea")


def stem_of(path: str) -> str:
    return path.rpartition(".")[0]


def _layout(header: File) -> Layout | None:
    try:
        return read_layout(header.path, header.open())
    except InputError:  # reading it will say why
        return None


def is_signal_of_header(file: File) -> bool:
    """By its extension alone, since both may have been renamed."""
    layout = _layout(file.header) if file.header else None
    if layout is None or len(layout.files) != 1:
        return False
    return PurePosixPath(key(file.path)).suffix == PurePosixPath(key(layout.files[0])).suffix


def may_hold_samples(file: File) -> bool:
    """Whether this is a .dat file of no known kind, as WFDB's signal files are."""
    if not key(file.path).endswith(".dat") or is_mostly_text(head := file.head()):
        return False
    text = as_text(head) or ""
    numbers = re.findall(r"(?<!\S)[-+.,;\d]+(?!\S)", text)  # in format 212, every third byte can be a digit
    is_table = text.count("\n") > 2 and sum(map(len, numbers)) > len(text) / 4
    return not is_table and not other_kind(file.path, head, is_text=False)


def is_record(file: File) -> bool:
    """Whether it is a signal, or a header that stands for one."""
    return is_header(file) or is_signal(file.head()) or is_signal_of_header(file)


def wfdb_record(header: File, find: Callable[[str], File | None]) -> File | None:
    """Its one signal file, or else the header with several. None if `find`, which takes a `key`, has none of them."""
    layout = _layout(header)
    if layout is None:
        return None
    folder = header.path[: header.path.rfind("/") + 1]

    def beside(name: str) -> File | None:
        file = find(key(folder + name))
        if file is None or file.path == header.path:
            return None
        return gunzip(file) if file.path.lower().endswith(".gz") else file

    if len(layout.files) == 1:
        renamed = stem_of(header.path.removeprefix(folder)) + PurePosixPath(layout.files[0]).suffix
        file = beside(renamed) or beside(layout.files[0])
        return None if file is None else replace(file, header=header)
    names = layout.files
    for record in dict.fromkeys(segment.record for segment in layout.segments):
        if segment_header := beside(f"{record}.hea"):
            own = _layout(segment_header)
            names += [f"{record}.hea", *(own.files if own else ())]
    files = tuple(filter(None, map(beside, dict.fromkeys(names))))
    return replace(header, beside=files) if files else None


def marks_beats(file: File) -> bool:
    """Whether these are annotations that give a recording."""
    with suppress(InputError):
        if is_signal(head := file.head()) or (source := file.source()).size > _LARGEST_ANNOTATIONS:
            return False
        if is_ishne_annotations(head):
            from_marks(file.path, ishne_marks(file.path, source))
        else:
            read_wfdb(file.path, file.open(), file.header.open() if file.header else None)
        return True
    return False


def _signals_by_stem(files: list[File]) -> dict[str, File]:
    """Those that need no header, where another file could be their annotations: a.ann of a.ecg, a.edf.qrs of a.edf."""
    namesakes = defaultdict(list)
    for file in files:
        namesakes[stem_of(key(file.path))].append(file)
    signals = {}
    for file in files:
        stem = stem_of(key(file.path))
        if (len(namesakes[stem]) > 1 or key(file.path) in namesakes) and is_signal(file.head()):
            signals[stem] = signals[key(file.path)] = file
    return signals


def _apart(files: list[File]) -> dict[str, File]:
    """These and their parts, each by itself."""
    by_path = {file.path: file for file in files}
    by_path |= {part.path: part for file in files for part in file.parts() if part.path not in by_path}
    return {path: replace(file, header=None, beside=(), signal=None) for path, file in by_path.items()}


def as_records(files: Iterable[File]) -> list[File]:
    """One file for each recording, which carries its `parts`. Those that were put together before may be among them."""
    by_path = _apart(list(files))
    by_key = {key(path): file for path, file in by_path.items()}
    headers = {stem_of(path): file for path, file in by_path.items() if is_header(file)}
    headers_by_key = {stem.casefold(): file for stem, file in headers.items()}
    records = {stem: record for stem, header in headers.items() if (record := wfdb_record(header, by_key.get))}
    signals = _signals_by_stem(list(by_path.values())) | {stem.casefold(): each for stem, each in records.items()}
    # Of several headers that name one signal file, its namesake has it.
    records_by_path = {each.path: each for each in records.values()}
    records_by_path |= {each.path: each for stem, each in records.items() if stem == stem_of(each.path)}

    arranged = []
    for path, file in by_path.items():
        header = headers.get(stem_of(path)) or headers_by_key.get(stem_of(key(path)))
        if path in records_by_path:
            arranged.append(records_by_path[path])
        elif is_header(file):
            arranged.append(file)
        elif not (header and path.lower().endswith((".dat", ".xws"))):  # those hold no beats
            file, signal = replace(file, header=header), signals.get(stem_of(key(path)))
            arranged.append(replace(file, signal=signal) if signal and marks_beats(file) else file)
    taken = {file.signal.path for file in arranged if file.signal}
    taken |= {part.path for file in records.values() for part in file.beside}
    # A header that stands for several signal files stays, beside annotations that have no beats.
    taken |= {file.header.path for file in arranged if file.header} - records_by_path.keys()
    return sorted((file for file in arranged if file.path not in taken), key=is_header)
