"""Whether text or saved arrays are read for their intervals, or for the ECG in which the beats are then found.

Intervals come first, and win wherever a file has both. An ECG is read in their place if the file or the user says that
it is one, if it gave no intervals, or if what passed for intervals is plainly its samples or their times.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hrv_core._base import InputError, Progress, QuestionError, Source, limits, listed
from hrv_core._data import Recording
from hrv_core._ecg import Signal, at_rate, detected_recording, is_ecg_name, possible_names
from hrv_core._files.bundles import bundles_in, is_rows_of_numbers, may_be_samples, mentions_ecg
from hrv_core._files.letters import with_doubt, without_identity
from hrv_core._files.wfdb import ANNOTATIONS
from hrv_core._intervals import Reading
from hrv_core._signals import (
    FEWEST_SAMPLES,
    Bundle,
    Channel,
    beat_spacing,
    rows_of_beats,
    signal_of,
    states_ecg,
    stretches_of,
)
from hrv_core._tables import FiguresError, headings

Leads = list[tuple[Bundle, Channel]]
IntervalReader = Callable[[bytes], list[Recording]]

_LONG_BYTES = 12_000_000  # more than most lists of intervals can have, and costly to try as one
_HEAD_BYTES = 2000


def _leads(bundles: list[Bundle], column: str | None) -> Leads:
    """Those that the user means. A variable or a sheet may have several."""
    leads = [(bundle, lead) for bundle in bundles for lead in bundle.leads]
    if column is None:
        return leads
    named = [(bundle, lead) for bundle, lead in leads if lead.name.casefold() == column.strip().casefold()]
    return named or [(bundle, lead) for bundle, lead in leads if lead.answers_to(column)]


def _has_ecg(bundles: list[Bundle], reading: Reading, beyond_doubt: bool = False) -> bool:
    """With no intervals beside it, unless the user has picked it."""
    if reading.column is None and any(bundle.has_beats for bundle in bundles):
        return False
    return any(bundle.is_ecg(lead, beyond_doubt) for bundle, lead in _leads(bundles, reading.column))


def _look_like_samples(recordings: list[Recording], content: bytes, reading: Reading) -> bool:
    """A quick look, which spares nearly every file of intervals a second reading."""
    first, head = recordings[0], content[:_HEAD_BYTES]
    most = len(content) // 2 if first.read_as.from_times else first.rr_ms.size  # many samples may share a stamp
    if most < FEWEST_SAMPLES or headings.names_rr(first.read_as.column):
        return False
    if first.normal is not None and not first.read_as.doubts:
        return False
    if first.read_as.doubts and (reading.rate_hz or mentions_ecg(head) or first.read_as.from_times):
        return True
    if first.read_as.from_times:
        return first.read_as.unit == "min"  # or the seconds from sample to sample
    places = 4 if first.read_as.doubts else 1
    return any(
        beat_spacing(each, beyond_doubt=True) for one in recordings[:3] for each in stretches_of(one.rr_ms, places)
    )


def _was_misread(bundle: Bundle, recording: Recording) -> bool:
    """Intervals beside an ECG are far fewer than its samples. So are the steps of stamps that many samples share."""
    if bundle.size < 10 * recording.rr_ms.size:
        return True
    column = recording.read_as.column
    if not (recording.read_as.from_times and bundle.clock and bundle.clock.channel.answers_to(column)):
        return False
    return bundle.clock.channel.stamps_packets and not headings.names_beats(column)


def _stands_in(error: InputError, bundles: list[Bundle], reading: Reading) -> bool:
    """Whether a file that gave no intervals is read as a signal, which is then refused in its own terms."""
    leads = _leads(bundles, reading.column)
    if isinstance(error, FiguresError) or any(bundle.has_beats for bundle in bundles):
        if reading.column is None and isinstance(error, QuestionError):
            return False
        return any(bundle.is_ecg(lead) for bundle, lead in leads)
    if not leads:  # so that a column that it lacks is answered with its channels
        return _has_ecg(bundles, Reading())
    return any(bundle.may_be_signal(lead, bool(reading.rate_hz)) for bundle, lead in leads)


def _candidates(name: str, bundles: list[Bundle], reading: Reading) -> tuple[list[Channel], bool]:
    """The leads of which the best is read, and whether anything says that they are an ECG."""
    leads = [lead for _, lead in _leads(bundles, reading.column)]
    names = listed([lead.name for _, lead in _leads(bundles, None)], 12)
    if not leads:
        raise InputError(f"{name} has no channel {reading.column!r}. It has {names}.")
    if reading.column is None or len(leads) > 1:
        possible = possible_names(name, [lead.name for lead in leads])
        leads = [lead for lead in leads if lead.name in possible]
    if likely := [lead for lead in leads if is_ecg_name(lead.name) or lead.spacing]:
        return likely, True
    is_told = reading.column is not None or reading.holds == "ecg"
    if len(leads) > 1 and not is_told and not reading.rate_hz:
        raise InputError(
            f"{name} is a signal in which no ECG was seen. It has {names}. "
            "If one of those is an ECG, choose it as the column."
        )
    return leads, is_told


def _detected(name: str, bundles: list[Bundle], reading: Reading, progress: Progress | None) -> Recording:
    leads, is_ecg = _candidates(name, bundles, reading)
    own = [bundle for bundle in bundles if any(lead in leads for lead in bundle.leads)]
    signal = at_rate(signal_of(name, own, reading.rate_hz), reading.rate_hz)
    kept = tuple(lead for lead in signal.leads if any(lead.name == each.name for each in leads))
    recording = detected_recording(name, replace(signal, leads=kept), "1" if len(kept) == 1 else None, progress)
    chosen = recording.read_as.column
    others = tuple(dict.fromkeys(lead.name for _, lead in _leads(bundles, None) if lead.name != chosen))
    recording = replace(recording, read_as=replace(recording.read_as, other_columns=others))
    if len(own) > 1:
        several = f"The file has several recordings, and only {chosen} was read. Give another as the column."
        recording = with_doubt(recording, several)
    doubt = f"Neither its name nor its shape says that {chosen} is an ECG. Check that it is."
    return recording if is_ecg else with_doubt(recording, doubt)


def _bundles_unless_damaged(name: str, source: Source) -> list[Bundle]:
    """Of a file that has had its answer, which stands if it has no samples."""
    try:
        return bundles_in(name, source)
    except InputError:
        return []


def _offering_ecg(recordings: list[Recording], bundles: list[Bundle]) -> list[Recording]:
    names = [lead.name for bundle, lead in _leads(bundles, None) if bundle.is_ecg(lead)]
    offering = []
    for recording in recordings:
        columns = tuple(dict.fromkeys([*recording.read_as.other_columns, *names]))
        offering.append(replace(recording, read_as=replace(recording.read_as, other_columns=columns)))
    return offering


def _read_large(
    name: str, source: Source, reading: Reading, read_intervals: IntervalReader, progress: Progress | None
) -> list[Recording]:
    """Of a file that may be larger than any of intervals, since it has an ECG."""
    limits.check_signal_size(name, source.size)
    bundles = bundles_in(name, source) if may_be_samples(source.read(0, _HEAD_BYTES)) else []
    if not any(bundle.may_be_signal(lead, bool(reading.rate_hz)) for bundle, lead in _leads(bundles, None)):
        limits.check_file_size(name, source.size)
    if any(bundle.has_beats for bundle in bundles) and not _has_ecg(bundles, reading):
        content = source.read(0, source.size) if bundles[0].lists_beats else rows_of_beats(name, source, bundles[0])
        return _offering_ecg(read_intervals(content), bundles)
    return [_detected(name, bundles, reading, progress)]


def _read_small(
    name: str, source: Source, reading: Reading, read_intervals: IntervalReader, progress: Progress | None
) -> list[Recording]:
    content = source.read(0, source.size)
    head, is_overruled = content[:_HEAD_BYTES], bool(reading.holds or reading.unit)
    is_long = source.size > _LONG_BYTES and is_rows_of_numbers(head) and b"rr" not in head.lower()
    if is_long and not is_overruled:
        bundles = _bundles_unless_damaged(name, source)
        if _has_ecg(bundles, reading, beyond_doubt=True):
            return [_detected(name, bundles, reading, progress)]
    try:
        recordings = read_intervals(content)
    except InputError as error:
        bundles = [] if reading.holds else _bundles_unless_damaged(name, source)
        if not _stands_in(error, bundles, reading):
            cause = str(error).removeprefix(name)
            error.args = (str(error).removesuffix(cause) + without_identity(cause, content),)
            raise
    else:
        if is_overruled or not _look_like_samples(recordings, content, reading):
            has_more = recordings[0].read_as.format == "JSON" and mentions_ecg(content[:100_000])
            return _offering_ecg(recordings, _bundles_unless_damaged(name, source)) if has_more else recordings
        bundles = _bundles_unless_damaged(name, source)
        if not _has_ecg([each for each in bundles if _was_misread(each, recordings[0])], reading):
            return recordings
    return [_detected(name, bundles, reading, progress)]


@np.errstate(all="ignore")  # any sum of 1e308 overflows, before such values are refused
def intervals_or_ecg(
    name: str, source: Source, reading: Reading, read_intervals: IntervalReader, progress: Progress | None = None
) -> list[Recording]:
    if reading.holds == "ecg" or states_ecg(source.read(0, _HEAD_BYTES)):
        limits.check_signal_size(name, source.size)
        if not (bundles := bundles_in(name, source)):
            advice = " Annotations need their signal file beside them." if name.lower().endswith(ANNOTATIONS) else ""
            raise InputError(f"{name} holds no ECG that can be read.{advice}")
        return [_detected(name, bundles, reading, progress)]
    read = _read_large if source.size > limits.FILE_BYTES else _read_small
    return read(name, source, reading, read_intervals, progress)


@np.errstate(all="ignore")
def signal_in(name: str, source: Source, reading: Reading, lead_name: str) -> Signal | None:
    """The signal that has the lead in which beats were found."""
    bundles = [each for each in bundles_in(name, source) if any(lead.name == lead_name for lead in each.leads)]
    return signal_of(name, bundles, reading.rate_hz) if bundles else None
