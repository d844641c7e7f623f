"""WFDB's signal files, against the wfdb package."""

import numpy as np
import pytest
import wfdb
from support.signal_files import samples_of

from hrv_core._base import InputError, Source, in_memory
from hrv_core._signals import frames, read_layout, read_wfdb_signal, wfdb_signal

FORMATS = (8, 16, 24, 32, 61, 80, 160, 212, 310, 311)


def noise(size, form=16):
    """Any bytes are samples, and some of them invalid ones. Format 311 leaves two bits unused."""
    content = np.random.default_rng(size).choice(np.r_[0:256, [0, 8, 128] * 30], size).astype("u1")
    if form == 311:
        content[3::4] &= 63
    return content.tobytes()


def ours(files, **more):
    def find(name):
        return in_memory(files[name] if isinstance(files[name], bytes) else files[name].encode())

    return read_wfdb_signal(
        "a", find("a.hea").read(0, 10**6), lambda name: find(name) if name in files else None, **more
    )


def theirs(files, folder):
    for name, content in files.items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return wfdb.rdrecord(str(folder / "a"), smooth_frames=False)


def assert_same(signal, record):
    assert [lead.name for lead in signal.leads] == record.sig_name
    for lead, expected, count in zip(signal.leads, record.e_p_signal, record.samps_per_frame, strict=True):
        assert lead.rate_hz == record.fs * count
        np.testing.assert_allclose(samples_of(lead), expected, 1e-12)
        for start, stop in ((1, 2), (2, 2), (5, 118), (lead.end - 7, lead.end)):
            np.testing.assert_allclose(lead.between(start, stop), expected[start:stop], 1e-12)


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize("form", FORMATS)
def test_every_format_with_an_offset_and_several_samples_a_frame(form, wide, tmp_path, monkeypatch):
    monkeypatch.setattr(frames, "_AT_ONCE", 50)
    monkeypatch.setattr(frames, "_WIDE", 2 if wide else 50)
    monkeypatch.setattr(wfdb_signal, "_SUMMED", 37)
    header = f"a 3 125 301\na.dat {form}x3+24 100(-7)/uV 12 5 11 0 0 V5\na.dat {form}+24 -2.5e1 12 5 -3 0 0 lead two\n"
    files = {"a.hea": f"{header}a.dat {form}+24 0 12 0 0 0 0 I\n", "a.dat": noise(6400, form)}
    assert_same(ours(files), theirs(files, tmp_path))


def test_skew_and_several_files(tmp_path):
    lines = ["a 3 250 200", "x.dat 212:5 200 12 0 0 0 0 I", "x.dat 212 200 12 0 0 0 0 II", "y.xyz 16 9 16 0 0 0 0 vx"]
    files = {"a.hea": "\n".join(lines), "x.dat": noise(600), "y.xyz": noise(400)}
    assert_same(ours(files), theirs(files, tmp_path))
    del files["y.xyz"]
    assert ours(files).doubts == ("Read without y.xyz, which the header lists.",)


@pytest.mark.parametrize("form", ["508", "516", "524"])
def test_flac(form, tmp_path):
    lowest = -(2 ** (int(form) - 501))
    digits = np.random.default_rng(0).integers(lowest, -lowest, (2, 9000))
    digits[0, 7] = lowest
    about = dict(fmt=[form] * 2, adc_gain=[10, 20], baseline=[0, 3], samps_per_frame=[2, 2], write_dir=str(tmp_path))
    wfdb.wrsamp("a", 100, ["mV"] * 2, ["I", "II"], e_d_signal=list(digits), **about)
    files = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    assert_same(ours(files), theirs(files, tmp_path))
    with pytest.raises(InputError, match="no whole FLAC file"):
        samples_of(ours(files | {"a.dat": files["a.dat"][:9000]}).leads[0])


def test_segments_with_gaps_and_changing_leads(tmp_path):
    files = {
        "a.hea": "a/6 2 125 1000\nlayout 0\n~ 50\ns1 200\ns2 300\n~ 250\ns1 200\n",
        "layout.hea": "layout 2 125 0\n~ 0 100 16 0 0 0 0 II\n~ 0 100 16 0 0 0 0 V\n",
        "s1.hea": "s1 1 125 200\ns1.dat 80 30 8 0 0 0 0 II\n",
        "s2.hea": "s2 2 125 300\ns2.dat 16 70 16 0 0 0 0 V\ns2.dat 16 50 16 9 0 0 0 II\n",
        "s1.dat": noise(200),
        "s2.dat": noise(1200),
    }
    signal = ours(files)
    for lead, expected in zip(signal.leads, theirs(files, tmp_path).e_p_signal, strict=True):
        np.testing.assert_allclose(lead.between(0, 1000), expected, 1e-12)
    assert signal.leads[0].resumes == ((0, 50), (500, 800))
    del files["s2.dat"]
    assert ours(files).leads[0].resumes == ((0, 50), (200, 800))
    assert "s2.dat" in ours(files).doubts[0]


@pytest.mark.parametrize(
    ("stated", "size", "doubt"),
    [("", 1000, ""), (0, 1000, ""), (999, 999, ""), (500, 500, "100% longer"), (10**12, 1000, "ends after 10 s")],
)
def test_a_file_of_another_length_than_its_header_says(stated, size, doubt):
    signal = ours({"a.hea": f"a 1 100 {stated}\na.dat 16\n", "a.dat": noise(2001)})
    assert signal.leads[0].size == size
    assert len(signal.doubts) == bool(doubt)
    assert doubt in "".join(signal.doubts)


def test_names_after_fewer_fields_and_names_that_repeat():
    lines = ["16+0 100 16 0  X ", "16 200 12 0 0 0 0 ECG", "16 200 12 0 0 0 0 ECG # Quixote", "16", "16 1 0 ECG #2"]
    layout = read_layout("a", "".join(["a 5 200", *(f"\r\n../a.dat {line}" for line in lines)]).encode())
    assert [channel.name for channel in layout.channels] == ["X", "ECG", "ECG (2)", "Signal 4", "ECG #2"]
    assert layout.files == ["a.dat"]


@pytest.mark.parametrize("form", FORMATS)
def test_a_stretch_needs_only_its_range_of_bytes(form):
    header = f"a 3 100 1001 18:00:00\na.dat {form}+7\na.dat {form}:2+7\na.dat {form}x3+7\n".encode()
    layout = read_layout("a", header)
    content = noise(layout.size_of("a.dat"))
    whole = ours({"a.hea": header, "a.dat": content})
    assert (whole.doubts, whole.leads[0].size) == ((), 1001)
    start, stop = layout.byte_range("a.dat", 3.01, 5)
    assert stop < 0.51 * len(content)
    only = Source(len(content), in_memory(bytes(start) + content[start:stop]).read)
    part = read_wfdb_signal("a", header, lambda _: only, (3.01, 5))
    assert part.clock_s == 18 * 3600 + 3.01
    for lead, of_whole, count in zip(part.leads, whole.leads, (1, 1, 3), strict=True):
        np.testing.assert_array_equal(samples_of(lead), of_whole.between(301 * count, 500 * count))


def test_real_records(data):
    for header in (data / "ecg/03700181.hea", data / "physionet/mitdb/1.0.0/100.hea"):
        signal = ours({"a.hea": header.read_bytes(), f"{header.stem}.dat": header.with_suffix(".dat").read_bytes()})
        assert_same(signal, wfdb.rdrecord(str(header.with_suffix("")), smooth_frames=False))
