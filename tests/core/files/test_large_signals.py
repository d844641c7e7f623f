"""Signals beyond the limit of other files: read in pieces, also from inside ZIP and gzip."""

import gzip
import hashlib
import tracemalloc
import zipfile

import numpy as np
import pytest
from support import signal_files as made
from support.beat_files import rows, zipped

import hrv_core as hrv
from hrv_core._base import limits
from hrv_core._files import Reading, files_at, inflating, lead_of, read_file, unpack

EDF = made.edf_ecg()


def stored(files):
    return zipped({zipfile.ZipInfo(name): content for name, content in files.items()})


PACKED = {
    "a.edf": EDF,
    "a.edf.gz": gzip.compress(EDF),
    "members.gz": gzip.compress(EDF[:3000]) + gzip.compress(EDF[3000:]) + gzip.compress(b"") + bytes(9),
    "deflated.zip": zipped({"a.edf": EDF}),
    "stored.zip": stored({"a.edf": EDF}),
}


@pytest.fixture(autouse=True)
def small_limits(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 2000)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 5000)
    monkeypatch.setattr(inflating, "_BLOCK_BYTES", 300)
    monkeypatch.setattr(inflating, "_FED_BYTES", 70)


@pytest.mark.parametrize("name", PACKED)
def test_any_range_the_digest_and_the_beats(name, write):
    for (file,) in (files_at(write(PACKED[name], name)), unpack(name, PACKED[name])):
        source = file.source()
        assert source.size == len(EDF)
        for offset, length in np.random.default_rng(0).integers(0, (len(EDF) + 99, 2500), (60, 2)).tolist():
            assert source.read(offset, length) == EDF[offset : offset + length]
        assert file.sha256() == hashlib.sha256(EDF).hexdigest()
        np.testing.assert_allclose(read_file(file, Reading()).recordings[0].rr_ms, made.RR, atol=1)


@pytest.mark.parametrize("name", list(PACKED)[1:])
def test_a_changed_byte_is_noticed(name, write):
    content = bytearray(PACKED[name])
    content[len(content) // 2] ^= 1
    with pytest.raises(hrv.InputError, match="damaged"):
        hrv.read_recording(write(bytes(content), name))


def test_a_wfdb_record_in_an_archive(write):
    assert hrv.read_recording(write(zipped(made.wfdb_files()), "a.zip")).rr_ms.size == made.RR.size


@pytest.mark.parametrize("name", PACKED)
def test_signals_have_a_limit_too(name, write, monkeypatch):
    monkeypatch.setattr(limits, "SIGNAL_BYTES", len(EDF) - 1)
    with pytest.raises(hrv.InputError, match=r"larger than .* GB"):
        hrv.read_recording(write(PACKED[name], name))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(EDF[:768] + bytes(10**6)), "100 times its size"),
        (zipped({"a.edf": EDF[:768] + bytes(10**6)}), "100 times its size"),
        (zipped({"a.edf": EDF} | {f"{k}.txt": "812\n" * 400 for k in range(5)}), "unpacks to more than 0 MB"),
        (stored({f"{k}.txt": rows("{ms}") for k in range(5)}), "larger than 0 MB"),
        (bytes(range(256)) * 9, "larger than 0 MB"),
    ],
    ids=["gzip bomb", "ZIP bomb", "text beside a signal", "archive of text", "other binary"],
)
def test_their_limit_lets_nothing_else_in(content, cause, write):
    with pytest.raises(hrv.InputError, match=cause):
        hrv.read_recording(write(content))


@pytest.mark.parametrize("record_s", [1, 30])
def test_one_channel_of_many_takes_little_memory(record_s, write):
    channels = {f"EEG {k}": np.zeros((30 // record_s, 4000 * record_s), "i2") for k in range(50)}
    content = made.edf(channels | {"ECG": made.ECG.reshape(30 // record_s, -1)}, record_s)
    (file,) = files_at(write(content, "a.edf"))
    lead = lead_of(file, Reading(), read_file(file, Reading()).recordings[0])
    tracemalloc.start()
    try:
        samples, peak = made.samples_of(lead), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    np.testing.assert_array_equal(samples, made.ECG)
    assert peak < len(content) / 4
