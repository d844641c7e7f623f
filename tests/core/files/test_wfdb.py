"""WFDB annotations and headers."""

import numpy as np
import pytest
import wfdb
from support.beat_files import read_whole
from support.mirror import write_record
from wfdb.io.header import parse_header_content, rx_record

import hrv_core as hrv
from hrv_core._files.wfdb import BEAT_CODES, decode_annotations


def test_the_decoder_equals_rdann_on_every_real_file(data):
    files = [path for path in (data / "physionet").rglob("*") if path.suffix in (".atr", ".ecg")]
    assert len(files) > 190
    for path in files:
        expected = wfdb.rdann(str(path.with_suffix("")), path.suffix[1:], return_label_elements=["label_store"])
        samples, codes = decode_annotations(path.name, path.read_bytes())
        real = (codes != 0) & ~((samples == 0) & (codes == 22))  # rdann hides the file's own definitions
        np.testing.assert_array_equal(samples[real], expected.sample, path.name)
        np.testing.assert_array_equal(codes[real], expected.label_store, path.name)


def test_every_beat_symbol_counts_and_no_other(tmp_path):
    symbols = [*BEAT_CODES, "+", "~", "|", "x", "N"]
    samples = 100_000 + 200 * np.arange(len(symbols))
    samples[-1] += 2_000_000
    recording = hrv.read_recording(write_record(tmp_path, "a", samples, symbols))
    assert recording.rr_ms.tolist() == [800] * 19 + [8_004_000]


@pytest.mark.parametrize(("clock", "seconds"), [("13:05", 786), ("8:04:00", 29_041), ("", None)])
def test_the_clock_is_that_of_the_first_beat(tmp_path, clock, seconds):
    assert read_whole(write_record(tmp_path, "a", [250, 450, 650], clock=clock)).clock_s == seconds


@pytest.mark.parametrize(
    "damage", [lambda b: b[:-2], lambda b: b[:101], lambda b: b"<html></html>", lambda b: b + b"xy"]
)
def test_damaged_annotations_are_refused(tmp_path, damage):
    path = write_record(tmp_path, "a", np.arange(1, 100) * 200)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(hrv.InputError, match=r"a\.atr"):
        hrv.read_recording(path)


def test_a_missing_header_is_asked_for(tmp_path):
    path = write_record(tmp_path, "a", [250, 450, 650])
    path.with_suffix(".hea").unlink()
    with pytest.raises(hrv.InputError, match="header"):
        hrv.read_recording(path)
    assert hrv.read_recording(path, rate_hz=200).rr_ms.tolist() == [1000, 1000]


@pytest.mark.parametrize(
    ("line", "rate", "clock"),
    [
        ("a 0", "", ""),
        ("a 2 360 650000", "360", ""),
        ("a/3 1 128.5/2(0) 0 13:05:09.5 01/02/2003", "128.5", "13:05:09.5"),
    ],
)
def test_wfdbs_undocumented_header_parser_gives_what_the_reader_takes_from_it(line, rate, clock):
    lines, comments = parse_header_content(f"# Age: 50\n\n{line}\n")
    assert (lines, comments) == ([line], ["# Age: 50"])
    assert rx_record.match(line).group("fs", "base_time") == (rate, clock)
    assert rx_record.match("<html>") is None
