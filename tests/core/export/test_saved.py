"""Saved analyses that cannot be opened."""

import json

import numpy as np
import pytest
from support.beat_files import mutated
from support.version_1 import VERSION_1

import hrv_core as hrv
from hrv_core._export import read_saved


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (dict(version=5), "newer release"),
        (dict(format="other"), "not a saved analysis"),
        (dict(settings=dict(m=99)), "m should be a whole number"),
        (dict(recordings=[dict(name=3, sha256="", group="")]), "name has the wrong type"),
        (dict(files=7), "wrong shape"),
        (dict(subject_table={}), "lacks"),
    ],
)
def test_a_newer_or_damaged_file_gets_a_message(change, words):
    with pytest.raises(hrv.InputError, match=words):
        read_saved("a.json", json.dumps(json.loads(VERSION_1.read_bytes()) | change).encode())


def test_a_mutated_analysis_opens_or_is_refused():
    rng, refused = np.random.default_rng(0), 0
    for _ in range(300):
        try:
            read_saved("a.json", mutated(VERSION_1.read_bytes(), rng))
        except hrv.InputError:
            refused += 1
    assert 100 < refused < 300
