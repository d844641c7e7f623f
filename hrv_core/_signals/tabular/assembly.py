"""From bundles of columns to a signal: its leads, its rate and its gaps."""

from collections.abc import Sequence
from functools import partial
from itertools import chain

import numpy as np

from hrv_core._base import Floats, InputError, QuestionError, counted
from hrv_core._ecg import Lead, Signal, is_ecg_name
from hrv_core._signals.tabular.bundle import Bundle, Channel, Rows
from hrv_core._signals.tabular.own_clocks import by_own_clocks
from hrv_core._signals.tabular.stamps import Stamps
from hrv_core._signals.tabular.timing import Timing, timing_of

_INVALID = -32_768  # what WFDB and many devices write for a sample that they lack
_MOST_GAPS = 500_000


def _samples(rows: Rows, position: int, start: int, stop: int) -> Floats:
    samples = rows.read(position, start, stop)
    return np.where((np.abs(samples) < 1e19) & (samples != _INVALID), samples, np.nan)


def _modulus(counter: Channel) -> float | None:
    """Of a counter that is seen to run full."""
    full = counter.known.max() + 1
    falls = counter.known[:-1][np.diff(counter.known) < 0]
    return float(full) if falls.size and counter.known.min() == 0 and np.median(falls) == full - 1 else None


def _plain_rate(timing: Timing, stated_hz: float | None) -> float:
    """The stated or the whole rate, if the stamps cannot tell theirs from it."""
    for rate_hz in filter(None, (stated_hz, round(timing.rate_hz))):
        if abs(timing.rate_hz / rate_hz - 1) <= max(3 * timing.error, 1e-5):
            return float(rate_hz)
    return float(f"{timing.rate_hz:.7g}")


def _doubts_of_clock(bundle: Bundle, timing: Timing) -> list[str]:
    doubts = []
    if bundle.rate_hz and abs(timing.rate_hz / bundle.rate_hz - 1) > 0.02:
        doubts.append(
            f"The file states {bundle.rate_hz:g} Hz, but its time stamps give {timing.rate_hz:.4g} Hz, which was used."
        )
    if bundle.clock and bundle.clock.is_guessed and bundle.clock.channel.counts:
        doubts.append(
            f"{bundle.clock.channel.name} rises by one in each row, and was taken for ms. "
            "If it counts samples, give the sampling rate."
        )
    if not timing.is_steady:
        doubts.append("The time stamps do not keep one pace. If the sampling rate changes, split the file there.")
    return doubts


def _leads(name: str, bundle: Bundle, rate_hz: float | None) -> tuple[list[Lead], list[str]]:
    """None of them, if nothing gives their rate."""
    clock, nominal_hz = bundle.clock, rate_hz or bundle.rate_hz
    timer = clock.channel if clock else next((channel for channel in bundle.channels if channel.counts), None)
    if not clock and not nominal_hz:
        return [], []
    stamps = Stamps(name, _modulus(timer) if timer and timer.counts else None)
    rows = bundle.load(bundle.channels.index(timer) if timer else None, stamps.add)
    timing = timing_of(*stamps.kept(), clock.unit_s if clock else 1 / (nominal_hz or 1), bundle.may_wrap)
    doubts = []
    if timing and clock and not rate_hz:
        nominal_hz, doubts = _plain_rate(timing, bundle.rate_hz), _doubts_of_clock(bundle, timing)
    if not nominal_hz:
        return [], []
    resumes = timing.resumes if timing else ()
    if len(resumes) > _MOST_GAPS:
        raise InputError(f"{name} has more than {_MOST_GAPS:,} gaps. Split it into shorter recordings.")
    if timing and timing.restarts:
        doubts.append(f"The time goes back {counted(timing.restarts, 'time')}. Each was taken for a short gap.")
    if timer and resumes and not clock and (modulus := _modulus(timer)):
        doubts.append(
            f"{timer.name} shows lost samples in {counted(len(resumes), 'place')}. It counts only to {modulus:g}, "
            "so more may be lost, and an interval across such a place may be too short."
        )
    readers = {lead: partial(_samples, rows, bundle.channels.index(lead)) for lead in bundle.leads}
    return [Lead(lead.name, nominal_hz, rows.size, read, lead.unit, resumes) for lead, read in readers.items()], doubts


def _runs_backwards(channel: Channel) -> bool:
    steps = np.diff(channel.known)
    return channel.names_time and bool(np.sum(steps < 0) > 20 * (1 + np.sum(steps > 0)))


def _clock_s(bundle: Bundle) -> float | None:
    firsts = [float(channel.stretches[0][0]) for channel in bundle.channels if channel.is_clock]
    of_day = [first_s for first_s in firsts if 600 < first_s < 86_400]  # a stopwatch starts near zero
    return of_day[0] if of_day else bundle.clock_s


def signal_of(name: str, bundles: Sequence[Bundle], rate_hz: float | None) -> Signal:
    """`rate_hz` is the user's. Bundles whose rate is not known are left out, unless they have the only ECG."""
    leads: list[Lead] = []
    doubts: list[str] = []
    lacking: list[Channel] = []
    for bundle in chain.from_iterable(map(by_own_clocks, bundles)):
        if not bundle.clock and any(map(_runs_backwards, bundle.channels)):
            raise InputError(f"{name} has its newest sample first. Sort its rows by time.")
        own, own_doubts = _leads(name, bundle, rate_hz)
        leads += own
        doubts += [*bundle.doubts, *own_doubts]
        lacking += [] if own else bundle.leads
    likely = [lead for bundle in bundles for lead in bundle.leads if lead.spacing or is_ecg_name(lead.name)]
    if not leads or (likely and all(lead in lacking for lead in likely)):
        kind = "looks like an ECG" if likely else "looks like a sampled signal, such as an ECG"
        raise QuestionError(f"{name} {kind}, but does not say how many samples make a second. Give the sampling rate.")
    return Signal(bundles[0].format, tuple(leads), _clock_s(bundles[0]), doubts=tuple(dict.fromkeys(doubts)))
