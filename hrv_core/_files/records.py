"""Which files make up one record: a WFDB header with its signal files, and annotations with their ECG."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePosixPath

from hrv_core._base import InputError
from hrv_core._files.file import File
from hrv_core._files.marked_beats import from_marks
from hrv_core._files.opening import gunzip
from hrv_core._files.signal_formats import is_signal
from hrv_core._files.wfdb import read_wfdb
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


def as_records(files: Iterable[File]) -> list[File]:
    """One file for each recording, which carries its `parts`. Those that were put together before may be among them."""
    files = list(files)
    by_path = {file.path: file for file in files}
    by_path |= {part.path: part for file in files for part in file.parts() if part.path not in by_path}
    by_path = {path: replace(file, header=None, beside=(), signal=None) for path, file in by_path.items()}
    by_key = {key(path): file for path, file in by_path.items()}
    headers = {stem_of(path): file for path, file in by_path.items() if is_header(file)}
    headers_by_key = {stem_of(key(file.path)): file for file in headers.values()}

    records = {stem: record for stem, header in headers.items() if (record := wfdb_record(header, by_key.get))}
    in_segments = {part.path for record in records.values() for part in record.beside}
    signals = _signals_by_stem(list(by_path.values()))
    signals |= {stem.casefold(): record for stem, record in records.items()}
    by_path |= {record.path: record for record in records.values()}
    in_records = in_segments | {record.path for record in records.values()}

    arranged = {}
    for path, file in by_path.items():
        stem = stem_of(key(path))
        header = headers.get(stem_of(path)) or headers_by_key.get(stem)
        if is_header(file) or path in in_segments:
            continue
        if path not in in_records:
            if header and path.lower().endswith((".dat", ".xws")):  # no beats, and no signal that the header names
                continue
            file = replace(file, header=header)
            if stem in signals and marks_beats(file):
                file = replace(file, signal=signals[stem])
        arranged[path] = file
    taken = in_segments | {part.path for file in arranged.values() for part in file.parts()}
    for header in headers.values():
        file = by_path[header.path]
        is_annotated = any(each.signal and each.signal.path == file.path for each in arranged.values())
        if file.path not in taken or (file.beside and not is_annotated and file.path not in in_segments):
            arranged[file.path] = file
    annotated = {file.signal.path for file in arranged.values() if file.signal}
    return [file for path, file in arranged.items() if path not in annotated]
