"""Detected beats against known ones, matched one to one within 150 ms as in ANSI/AAMI EC57."""

from typing import NamedTuple

import numpy as np

BEATS = list("NLRaVFJASEj/QB?!enfr")


class Score(NamedTuple):
    found: int
    false: int
    missed: int

    @property
    def f1(self):
        return 2 * self.found / (2 * self.found + self.false + self.missed)


def score(times_s, true_s):
    found = position = 0
    for time_s in times_s:
        while position < len(true_s) and true_s[position] < time_s - 0.15:
            position += 1
        if position < len(true_s) and true_s[position] <= time_s + 0.15:
            found, position = found + 1, position + 1
    return Score(found, len(times_s) - found, len(true_s) - found)


def total(scores):
    return Score(*np.sum(list(scores), axis=0).tolist())


def reviewed_record(path):
    """A WFDB record's leads as columns, its rate, and the times of its reviewed beats, all read by wfdb."""
    import wfdb

    record, marks = wfdb.rdrecord(str(path)), wfdb.rdann(str(path), "atr")
    return record.p_signal, record.fs, marks.sample[np.isin(marks.symbol, BEATS)] / record.fs
