"""Files that are too large, or damaged at random."""

import gzip
import json

import numpy as np
import pytest
from support.beat_files import RR, SAME, mutated, rows, side_by_side, zipped

import hrv_core as hrv
from hrv_core._base import limits
from hrv_core._files import Reading, read_file, unpack

pytestmark = pytest.mark.filterwarnings("error::hrv_core._base.ReadingWarning")


@pytest.mark.parametrize(
    ("limit", "value", "content", "words"),
    [
        ("FILE_BYTES", 100, rows("{ms}"), "larger than"),
        ("FILE_BYTES", 300, gzip.compress(b"812\n" * 10_000), "larger than"),
        ("INTERVALS", 100, rows("{ms}"), "more than 100 intervals"),
        ("INTERVALS", 100, SAME["FIT"], "more than 100 intervals"),
        ("INTERVALS", 100, "812 799 " * 60, "more than 100 intervals"),
        ("INTERVALS", 100, "\n" * 2000 + "812\n799", "more rows"),
        ("INTERVALS", 100, json.dumps([[]] * 300), "too many values"),
        ("FILES", 2, "id;rr\n" + side_by_side("abc" * 40, RR), "more than 2 recordings"),
        ("FILES", 2, zipped({f"{k}.txt": "812\n800" for k in range(3)}), "more than 2 files"),
        ("UNPACKED_BYTES", 5000, zipped({"a.txt": "812\n" * 2000}), "unpacks to more"),
        ("UNPACKED_BYTES", 5000, SAME["Excel"], "unpacks to more"),
        ("CELLS", 5000, "a," * 100 + "\n" + rows("{i},{ms}"), "too many"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_limits(write, monkeypatch, limit, value, content, words):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(hrv.InputError, match=words):
        hrv.read_recording(write(content))


@pytest.mark.parametrize("form", SAME)
def test_a_mutated_file_gives_a_recording_or_an_input_error(form):
    rng = np.random.default_rng(list(SAME).index(form))
    original = SAME[form] if isinstance(SAME[form], bytes) else SAME[form].encode()
    for _ in range(25):
        try:
            files = unpack("beats.txt", mutated(original, rng))
        except hrv.InputError:
            continue
        for outcome in (read_file(file, Reading()) for file in files):
            assert bool(outcome.error) != bool(outcome.recordings)
            for recording in outcome.recordings:
                assert recording.rr_ms.size > 1
                assert (recording.rr_ms > 0).all()
                assert np.isfinite([recording.duration_s, recording.heart_rate, recording.resolution_ms]).all()
