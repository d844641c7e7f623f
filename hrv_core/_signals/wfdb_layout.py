"""What a WFDB header says of its signals: which files hold them and how, or which segments make up the record."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from hrv_core._base import InputError
from hrv_core._signals.codings import CODINGS
from hrv_core._signals.frames import distinct_names
from hrv_core._signals.wfdb_header import Header, header_lines, rate_from, read_header

NOTHING = "~"  # as the name of a file or a segment
FLAC = (508, 516, 524)

_LARGEST_BYTES = 2_000_000
_DEFAULT_GAIN = 200.0
_SIGNAL_LINE = re.compile(
    r"(?P<file>\S{1,255})\s+(?P<format>\d{1,3})(?:x(?P<count>\d{1,5}))?(?::(?P<skew>\d{1,9}))?(?:\+(?P<offset>\d{1,15}))?"
    r"(?:\s+(?P<gain>[-+]?[\d.,]+(?:[eE][-+]?\d+)?)(?:\((?P<baseline>[-+]?\d{1,12})\))?(?:/(?P<unit>\S*))?"
    r"(?P<numbers>(?:\s+[-+]?\d{1,20}(?!\S)){0,5}))?(?:\s+(?P<name>.*))?",
    re.ASCII,
)
_SEGMENT_LINE = re.compile(r"(\S{1,255})\s+(\d{1,13})", re.ASCII)
_COMMENT = re.compile(r"#(?!\d{1,2}(?!\S)).*")  # but not that of ECG #2


class Channel(NamedTuple):
    name: str
    file: str
    format: int
    per_frame: int  # samples
    skew: int  # the frames by which it is stored late
    offset: int
    gain: float
    baseline: int
    first: int  # the value from which format 8 steps
    unit: str


class Segment(NamedTuple):
    record: str
    frames: int


@dataclass(frozen=True)
class Layout:
    about: Header
    channels: tuple[Channel, ...] = ()
    segments: tuple[Segment, ...] = ()  # each has a header of its own, and the record then has no channels here

    @property
    def files(self) -> list[str]:
        """The signal files' names."""
        return list(dict.fromkeys(each.file for each in self.channels if each.file != NOTHING and each.format))

    def channels_in(self, file: str) -> list[Channel]:
        return [channel for channel in self.channels if channel.file == file]

    def size_of(self, file: str) -> int | None:
        """In bytes. None for FLAC, and where the header gives no length."""
        span = self.byte_range(file, 0, self.about.duration_s) if self.about.frames else None
        return None if span is None else span[1]

    def byte_range(self, file: str, start_s: float, stop_s: float) -> tuple[int, int] | None:
        """The start and the stop of the bytes that reading this stretch needs. None for FLAC."""
        channels = self.channels_in(file)
        if channels[0].format not in CODINGS:
            return None
        coding, width = CODINGS[channels[0].format], sum(channel.per_frame for channel in channels)
        first = 0 if channels[0].format == 8 else self.frame_at(start_s)
        last = self.frame_at(stop_s) + max(channel.skew for channel in channels)
        stop = -(-last * width // coding.samples) * coding.nbytes
        if self.about.frames:
            stop = min(stop, coding.bytes_of(self.about.frames * width))
        return channels[0].offset + first * width // coding.samples * coding.nbytes, channels[0].offset + stop

    def frame_at(self, time_s: float) -> int:
        frame = max(round(time_s * self.about.rate_hz), 0)
        return min(frame, self.about.frames or frame)


def _channel(line: re.Match[str]) -> Channel:
    _, zero, first = [*map(int, (line["numbers"] or "").split()), None, None, None][:3]
    gain = rate_from((line["gain"] or "").removeprefix("-")) or _DEFAULT_GAIN
    return Channel(
        line["name"] or "",
        re.split(r"[/\\]", line["file"])[-1] or NOTHING,  # a header must not lead out of its folder
        int(line["format"]),
        int(line["count"] or 1) or 1,
        int(line["skew"] or 0),
        int(line["offset"] or 0),
        -gain if (line["gain"] or "").startswith("-") else gain,
        int(line["baseline"] or zero or 0),
        (zero or 0) if first is None else first,
        (line["unit"] or "mV")[:20],
    )


def _damaged(name: str, part: str) -> InputError:
    """It quotes nothing, since the line may be a comment on the patient."""
    return InputError(f"The header of {name} is damaged: it does not describe {part}. Get a fresh copy.")


def read_layout(name: str, header: bytes) -> Layout:
    if len(header) > _LARGEST_BYTES:
        raise InputError(f"The header of {name} is too large to be one. Get a fresh copy.")
    about = read_header(name, header)
    lines = [_COMMENT.sub("", line[:1000]).strip() for line in header_lines(header) if not line.startswith("#")][1:]
    lines += [""]
    if about.segments:
        segments = []
        for position, line in enumerate(lines[: about.segments], 1):
            if not (match := _SEGMENT_LINE.fullmatch(line)):
                raise _damaged(name, f"segment {position}")
            segments.append(Segment(match[1], int(match[2])))
        return Layout(about, segments=tuple(segments))
    channels = []
    for position, line in enumerate(lines[: about.signals], 1):
        match = _SIGNAL_LINE.fullmatch(line)
        if not match or int(match["format"]) not in (0, *CODINGS, *FLAC):
            raise _damaged(name, f"signal {position} in a format that WFDB has")
        channels.append(_channel(match))
    names = distinct_names(channel.name for channel in channels)
    return Layout(about, tuple(channel._replace(name=name) for channel, name in zip(channels, names, strict=True)))
