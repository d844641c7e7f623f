"""NumPy and MATLAB files."""

import pickle
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from support.beat_files import ENDS, OTHER, RR, read_whole
from support.other_files import mat, npy, npz

import hrv_core as hrv
from hrv_core._base import ReadingWarning, limits
from hrv_core._files import matlab

pytestmark = pytest.mark.filterwarnings("error::hrv_core._base.ReadingWarning")

BEATS = np.r_[0, ENDS]
PHASE = np.arange(5000) % 290 - 100
ECG = (1000 + 300 * np.exp(-((PHASE / 5) ** 2)) + 40 * np.exp(-(((PHASE - 90) / 20) ** 2))).astype(np.int16)
RESAMPLED = np.interp(np.arange(0, ENDS[-1], 250), ENDS, RR)
EDITED = np.where(np.arange(120) == 50, 900, RR)


def cell(*items):
    return np.array([*items, None], object)[:-1]


def kubios(**more):
    data = dict(T_RR=BEATS / 1000, RR=RR / 1000, RRs=cell(RR[:60] / 1000), RRi=cell(RESAMPLED / 1000), RRdt=RR - 900)
    return mat(dict(Res=dict(f_name="a", CNT=dict(EKG=ECG), HRV=dict(Data=data | more))), do_compression=True)


SAME = {
    "npy": npy(RR),
    "float32 seconds": npy(np.float32(RR / 1000)),
    "float32 beat times": npy(np.float32(BEATS / 1000)),
    "big-endian whole numbers": npy(RR.astype(">u2")),
    "a row": npy(RR[None]),
    "durations": npy(RR.astype("m8[ms]")),
    "dates": npy(np.datetime64("2024-03-01T23:59", "ns") + BEATS.astype("m8[ms]")),
    "times beside intervals": npy(np.c_[ENDS / 1000, RR]),
    "in rows, in Fortran's order": npy(np.float32(np.c_[ENDS, RR] / 1000).T),
    "fields": npy(np.rec.fromarrays([60_000 / RR, RR, ["N"] * 120], names="hr,rr_ms,label")),
    "header of Python 2": npy(RR).replace(b"(120,), ", b"(120L,),"),
    "npz": npz(arr_0=RR),
    "npz with companions": npz(t=ENDS, rr=RR, rr_s=RR / 1000, hr=60_000 / RR, rr_interp=RESAMPLED, ecg=ECG, fs=360),
    "npz of sample numbers": npz(r_peaks=2 * BEATS.astype(int), sampling_rate=2000, ecg=ECG),
    "npz with a mark at each beat": npz(peaks=np.isin(np.arange(ENDS[-1] + 9), BEATS), fs=1000),
    "version 4": mat(dict(note="a", rr=RR), format="4"),
    "version 6": mat(dict(x=RR / 1000)),
    "version 7": mat(dict(IBI=np.c_[ENDS, RR] / 1000), do_compression=True),
    "single": mat(dict(rr=np.float32(RR / 1000))),
    "struct": mat(dict(data=dict(name="a", z=1j * RR, s=scipy.sparse.eye(3), hrv=dict(RR=cell(RR)), empty=[]))),
    "sample numbers": mat(dict(Fs=2000, ecg=ECG, qrs_i_raw=2 * BEATS, qrs_amp_raw=RR / 700)),
    "time in its name": mat(dict(t_rr=ENDS / 1000, rr=RR)),
    "Kubios": kubios(),
}


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_exactly_the_intervals(form, write):
    assert hrv.read_recording(write(SAME[form], "beats")).rr_ms.tolist() == RR.tolist()


@pytest.mark.parametrize(
    ("content", "names"),
    [
        (npz(P01=RR, P02=OTHER), ["P01", "P02"]),
        (mat(dict(rr=cell(RR, OTHER))), ["rr{1}", "rr{2}"]),
        (mat(dict(s=np.array([(RR,), (OTHER,)], [("rr", object)]))), ["s(1).rr", "s(2).rr"]),
        (mat(dict(rr_rest=RR, rr_tilt=OTHER, age=61)), ["rr_rest", "rr_tilt"]),
        (npy(np.array([RR, np.r_[OTHER, [np.nan] * 30]])), ["column 1", "column 2"]),
    ],
    ids=["npz", "cell", "struct array", "variables", "padded matrix"],
)
def test_several_recordings(content, names, write):
    found = {each.name: each.rr_ms.tolist() for each in hrv.read_recordings(write(content, "a"))}
    assert found == {f"a [{names[0]}]": RR.tolist(), f"a [{names[1]}]": OTHER.tolist()}


@pytest.mark.parametrize(
    ("content", "words", "column", "other"),
    [
        (mat(dict(rr_clean=EDITED, rr=RR)), "rr_clean was passed over: it is a corrected copy", "rr_clean", EDITED),
        (mat(dict(rr=RR, tilt=OTHER)), "Not taken for intervals: tilt", "tilt", OTHER),
        (kubios(RRorig=RR / 1000, RR=EDITED / 1000), "before Kubios corrected", "RR", EDITED),
    ],
    ids=["corrected", "unnamed", "Kubios"],
)
def test_what_is_passed_over_is_named_and_can_be_chosen(content, words, column, other, write):
    with pytest.warns(ReadingWarning, match=words):
        assert hrv.read_recording(path := write(content)).rr_ms.tolist() == RR.tolist()
    assert hrv.read_recording(path, column=column).rr_ms.tolist() == other.tolist()


def test_missing_values_and_skipped_times_are_gaps(write):
    with_nan = read_whole(write(npy(np.insert(RR, 40, np.nan))))
    with_times = read_whole(write(npz(rr=np.delete(RR, 40), t=np.delete(ENDS, 40))))
    assert np.flatnonzero(with_nan.after_gap()).tolist() == np.flatnonzero(with_times.after_gap()).tolist() == [40]


def test_short_whole_intervals_beside_a_rate_may_be_samples(write):
    path = write(mat(dict(rr=RR // 2, fs=500)))
    assert any("500 Hz" in doubt for doubt in read_whole(path).read_as.doubts)
    assert hrv.read_recording(path, unit="samples").rr_ms.tolist() == (RR // 2 * 2).tolist()


def test_a_days_beat_times_in_float32_are_doubted(write):
    with pytest.warns(ReadingWarning, match="stored as float32"):
        hrv.read_recording(write(npy(np.float32(80_000 + BEATS / 1000))))


def packed(variable):
    body = zlib.compress(variable)
    return mat({})[:128] + struct.pack("<2I", 15, len(body)) + body


def element(kind, body):
    return struct.pack("<2I", kind, len(body)) + body + bytes(-len(body) % 8)


TABLE = element(14, element(6, struct.pack("<2I", 17, 0)) + element(1, b"T") + element(1, b"MCOS"))
REFUSED = {
    "objects": (npy(cell(RR, OTHER)), "never unpickled"),
    "pickle": (pickle.dumps(RR), "a Python pickle"),
    "forged shape": (npy(RR).replace(b"(120,), }" + b" " * 10, b"(1200000000000,), }"), "damaged or cut short"),
    "cube": (npy(RR.reshape(4, 5, 6)), "3 dimensions"),
    "ECG in npy": (npy(ECG), "looks like an ECG.*sampling rate"),
    "PhysioNet's val": (mat(dict(val=np.array([ECG, ECG])), format="4"), "looks like an ECG"),
    "another signal": (mat(dict(x=np.sin(np.arange(5000) / 50))), "sampled signal in x"),
    "heart rates": (mat(dict(HR=60_000 / RR)), "heart rates"),
    "only text": (mat(dict(note="812 799")), "no list of numbers"),
    "table": (packed(TABLE), "T is a table"),
    "version 7.3": (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(384) + b"\x89HDF", "7.3.*'-v7'"),
    "cut short": (mat(dict(rr=RR))[:-9], "damaged or cut short"),
    "forged cell": (mat(dict(c=cell(RR, RR))).replace(b"\1\0\0\0\2\0\0\0", b"\xff\xff\0\0" * 2, 1), "damaged"),
}


@pytest.mark.parametrize("form", REFUSED)
def test_a_refusal_names_the_cause(form, write):
    with pytest.raises(hrv.InputError, match=REFUSED[form][1]):
        hrv.read_recording(write(REFUSED[form][0]))


@pytest.mark.parametrize(
    "content", [npz(rr=np.zeros(9999)), mat(dict(rr=np.zeros(9999)), do_compression=True)], ids=len
)
def test_unpacking_is_bounded(content, write, monkeypatch):
    monkeypatch.setattr(limits, "ARRAY_BYTES", 50_000)
    with pytest.raises(hrv.InputError, match="unpacks to more"):
        hrv.read_recording(write(content))


def test_checking_changes_no_number_in_the_files_that_matlab_wrote_for_scipy():
    compared = 0
    for path in (Path(scipy.io.matlab.__file__).parent / "tests/data").glob("test*_[4-7].*.mat"):
        if "hdf5" not in path.name:
            for (name, *inside), array in matlab.matlab_variables(path.name, path.read_bytes())[0].items():
                expected = scipy.io.loadmat(path)[name.split("{")[0].split("(")[0]]
                assert any(np.array_equal(array, each) for each in arrays_in(expected)), (path.name, inside)
                compared += 1
    assert compared > 50


def arrays_in(item):
    if not isinstance(item, np.ndarray | tuple):
        return []
    if isinstance(item, tuple) or item.dtype.hasobject:
        inner = item if isinstance(item, tuple) else item.ravel().tolist()
        return [array for each in inner for array in arrays_in(each)]
    return [item]
