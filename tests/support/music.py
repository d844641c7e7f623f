"""MUSIC's real table, list and headers, with invented Holters that are made as their bytes are asked for.

Each heart has the table's mean interval and share of ventricular beats. In the planted cohort, those who died have
more regular intervals from 18:00 to 19:00, and at no other time. In the control, as many others have, drawn at random.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from hrv_core._base import Source, in_memory
from support.ecg import NORMAL, VENTRICULAR, ecg_of

ROOT = "music-sudden-cardiac-death/1.0.1"
RATE_HZ, DAY_S, EVENING_S = 200, 86_400, 18 * 3600

_BLOCK_S = 300
_GAINS = (400, -250, 150)


@dataclass(frozen=True)
class Heart:
    seed: int
    mean_s: float
    ectopic: float  # the share of its beats
    evening_s: float  # from the first sample to 18:00
    is_regular: bool  # in the evening
    leads: int = 3
    stated: int = 82_800 * RATE_HZ  # samples, by the header
    held: int | None = None  # by the file, if that differs
    flat_s: tuple[float, float] = (0, 0)


@lru_cache(8)
def beats_of(heart):
    """Their times from the first sample, and which are ventricular."""
    rng, count = np.random.default_rng(heart.seed), int(DAY_S / heart.mean_s)
    noise, memory = rng.normal(size=count), rng.uniform(0.2, 0.85)
    wander = lfilter([math.sqrt(1 - memory**2)], [1, -memory], noise)
    if heart.is_regular:
        memory += 0.7 * (1 - memory)
        evening = slice(*(max(int((heart.evening_s + later_s) / heart.mean_s), 0) for later_s in (-120, 3600)))
        wander[evening] = lfilter([math.sqrt(1 - memory**2)], [1, -memory], noise[evening])
    times_s = np.cumsum(heart.mean_s * (1 + 0.025 * wander))
    ventricular = rng.random(count) < heart.ectopic
    ventricular[1:] &= ~ventricular[:-1]
    return times_s - 0.3 * heart.mean_s * ventricular, ventricular


@lru_cache(16)
def _block(heart, number):
    times_s, ventricular = beats_of(heart)
    times_s = times_s - number * _BLOCK_S
    near = (times_s > -1) & (times_s < _BLOCK_S + 1)
    ecg = ecg_of(times_s[near & ~ventricular], RATE_HZ, _BLOCK_S, NORMAL, seed=[heart.seed, number])
    if (near & ventricular).any():
        ecg += ecg_of(times_s[near & ventricular], RATE_HZ, _BLOCK_S, VENTRICULAR, noise=0)
    ecg[slice(*(max(round((time_s - number * _BLOCK_S) * RATE_HZ), 0) for time_s in heart.flat_s))] = 0
    return np.outer(ecg, _GAINS[: heart.leads]).round().astype("<i2").tobytes()


def _read(heart, offset, length):
    size = _BLOCK_S * RATE_HZ * heart.leads * 2
    blocks = range(offset // size, (offset + length - 1) // size + 1)
    return b"".join(_block(heart, number) for number in blocks)[offset % size :][:length]


@lru_cache(1)
def table_in(data):
    path = data / "physionet" / ROOT / "subject-info.csv"
    return pd.read_csv(path, sep=";", decimal=",", encoding="latin-1", index_col=0, usecols=range(104))


class Music:
    """`find` is for a `RangeServer`. It has the Holters in `hearts`, which a test may change."""

    def __init__(self, data, planted=True):
        self._folder = data / "physionet" / ROOT
        table = table_in(data)
        self.table = table[table["Holter  rhythm "] == 0]
        died = (self.table["Cause of death"] != 0).to_numpy()
        regular = died if planted else np.random.default_rng(0).permutation(died)
        self.hearts = {
            name: self._heart(name, row, bool(is_regular))
            for (name, row), is_regular in zip(self.table.to_dict("index").items(), regular, strict=True)
        }

    def _heart(self, name, row, is_regular):
        mean_s = np.nan_to_num(row["Average RR (ms)"], nan=800) / 1000
        ectopic = np.nan_to_num(row["Number of ventricular premature beats in 24h"]) * mean_s / DAY_S
        onset = row["Holter onset (hh:mm:ss)"]
        onset_s = pd.Timedelta(onset.strip("'")).total_seconds() if isinstance(onset, str) else 36_000
        sizes = {}
        if (header := self._folder / f"Holter_ECG/{name}.hea").is_file():
            _, leads, _, stated = header.read_text().split()[:4]
            sizes = dict(leads=int(leads), stated=int(stated))
        return Heart(int(name[1:]), mean_s, ectopic, (EVENING_S - onset_s) % DAY_S, is_regular, **sizes)

    def change(self, name, **changes):
        self.hearts[name] = replace(self.hearts[name], **changes)
        return self.hearts[name]

    def keep_only(self, names):
        """With one lead where the header is invented, which is quicker."""
        self.hearts = {name: self.hearts[name] for name in names}
        for name in names:
            if not (self._folder / f"Holter_ECG/{name}.hea").is_file():
                self.change(name, leads=1)

    def onset_between(self, first_h, last_h):
        """The patients whose Holter starts so many hours before 18:00."""
        return [name for name, heart in self.hearts.items() if first_h <= heart.evening_s / 3600 <= last_h]

    def find(self, path):
        inside = path.removeprefix(f"{ROOT}/")
        name, _, extension = inside.removeprefix("Holter_ECG/").partition(".")
        if inside == "SHA256SUMS.txt":  # of the files that are real
            lines = (self._folder / inside).read_bytes().splitlines(keepends=True)
            return in_memory(b"".join(line for line in lines if (self._folder / line.split()[1].decode()).is_file()))
        if (self._folder / inside).is_file():
            return in_memory((self._folder / inside).read_bytes())
        if not (heart := self.hearts.get(name)):
            return None
        if extension == "hea":
            lines = [f"{name}.dat 16+0 100 16 0  {lead} " for lead in "XYZ"[: heart.leads]]
            return in_memory("\n".join([f"{name} {heart.leads} {RATE_HZ} {heart.stated} ", *lines]).encode())
        samples = heart.stated if heart.held is None else heart.held
        return Source(samples * heart.leads * 2, partial(_read, heart)) if extension == "dat" else None
