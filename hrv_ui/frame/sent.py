"""What a visitor has sent. Signals are held only within a bound, and beyond it their digests stand for them."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

from hrv_core._base import InputError, Source, limits
from hrv_core._ecg import is_ecg_name
from hrv_core._files import File, Outcome, is_header, is_record, unpack

_KEPT_SHARE = 0.1  # of an archive that is let go, for its headers and annotations
_LARGE_BYTES = 1_000_000
_ORDER = itertools.count()


def _refuse(path: str) -> bytes:
    raise InputError(f"{path} is not in memory any more. Upload it again.")


def _size(file: File) -> float:
    try:
        return file.source().size
    except InputError:
        return float("inf")


def digest_of(file: File) -> str:
    """Empty if it cannot be opened."""
    try:
        return file.sha256()
    except InputError:
        return ""


class Sent:
    """One upload: a file or an archive. Its files reach their bytes through it, so that it can free them all."""

    def __init__(self, name: str, content: bytes) -> None:
        self._files = unpack(name, content)
        self.nbytes, self.order = len(content), next(_ORDER)
        self.remains: dict[int, tuple[bytes, str]] = {}  # the first bytes and the digest of each file that has gone

    def _open(self, index: int) -> bytes:
        return self._files[index].open()

    def _ranges(self, index: int, reach: int) -> Source:
        file = self._files[index]
        return file.ranges(reach) if file.ranges else file.source()

    def files(self) -> list[File]:
        return [
            _Upload(
                file.path,
                partial(self._open, index),
                name=file.name,
                ranges=partial(self._ranges, index),
                sent=self,
                index=index,
            )
            for index, file in enumerate(self._files)
        ]

    def let_go(self) -> None:
        sizes, room = list(map(_size, self._files)), _KEPT_SHARE * self.nbytes
        for index in sorted(range(len(sizes)), key=sizes.__getitem__):
            file = self._files[index]
            room -= sizes[index]
            if room >= 0 and sizes[index] < _LARGE_BYTES:
                self._files[index] = File(file.path, partial(bytes, file.open()))
            else:
                self.remains[index] = file.head(), digest_of(file)
                self._files[index] = File(file.path, partial(_refuse, file.path))
        self.nbytes = 0


@dataclass(frozen=True, kw_only=True)
class _Upload(File):
    sent: Sent
    index: int

    def head(self) -> bytes:
        return super().head() or self.sent.remains.get(self.index, (b"", ""))[0]

    def sha256(self) -> str:
        try:
            return super().sha256()
        except InputError:
            if self.index not in self.sent.remains:
                raise
            return self.sent.remains[self.index][1]


def _uploads(files: Iterable[File]) -> list[_Upload]:
    return [file for file in files if isinstance(file, _Upload)]


def _signal_files(outcome: Outcome) -> list[_Upload]:
    record = outcome.file.signal or outcome.file
    is_detected = any(recording.read_as.detection for recording in outcome.recordings)
    if not (is_detected or is_record(record)):
        return []
    return _uploads(file for file in (record, *record.beside) if not is_header(file))


def has_ecg_column(outcome: Outcome) -> bool:
    """Beside the intervals that were read."""
    return any(is_ecg_name(name) for each in outcome.recordings for name in each.read_as.other_columns)


def has_signal(outcome: Outcome) -> bool:
    return bool(_signal_files(outcome))


def gone(outcome: Outcome) -> list[str]:
    """Those of its files that have been let go."""
    files = _uploads([outcome.file, *outcome.file.parts()])
    return [file.path for file in files if file.index in file.sent.remains]


def held_signals(outcomes: Iterable[Outcome]) -> list[Sent]:
    """The latest first. A large upload that gave nothing may be a signal too, such as one that awaits its header."""
    signals, everything, of_use = set[Sent](), set[Sent](), set[Sent]()
    for outcome in outcomes:
        own = {file.sent for file in _uploads([outcome.file])}
        everything |= own
        if outcome.recordings or outcome.asks:
            of_use |= own
        if has_ecg_column(outcome):
            signals |= own
        signals.update(file.sent for file in _signal_files(outcome))
    signals.update(each for each in everything if each.nbytes > (limits.FILE_BYTES if each in of_use else _LARGE_BYTES))
    return sorted((each for each in signals if each.nbytes), key=lambda each: -each.order)


def keep_within(signals: list[Sent], most_bytes: float, most_of_latest: float) -> None:
    """`signals` has the latest first, which may be larger than all may be together."""
    held = 0
    for each in signals:
        if held + each.nbytes <= (most_bytes if each is not signals[0] else most_of_latest):
            held += each.nbytes
        else:
            each.let_go()
