"""Damaged files of every kind that is read. benchmarks/fuzz.py runs the same for longer."""

import pytest
from support.fuzzing import TARGETS, case, originals

from hrv_core._files import Reading, arrange, read_file, unpack


@pytest.mark.parametrize("target", TARGETS)
def test_any_bytes_give_a_result_or_an_input_error(target):
    # Each workbook starts a process, and each ECG the detector.
    for seed in range(dict(workbooks=15, ecg_text=50, ecg_arrays=30).get(target, 150)):
        try:
            case(target, seed).run()
        except Exception as error:
            error.add_note(f"To shrink it: python -m benchmarks.fuzz {target} --first {seed} --cases 1")
            raise


@pytest.mark.parametrize("target", ["documents", "arrays", "workbooks", "archives", "wfdb", "signals"])
def test_the_files_can_be_read_before_they_are_damaged(target):
    files = [file for content in originals(target) for file in arrange(unpack("beats.txt", content))]
    errors = [read_file(file, Reading()).error for file in files]
    assert [error for error in errors if error and "never unpickled" not in error] == []
