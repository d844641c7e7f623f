"""Every released function: its arguments, its defaults, and what it gives."""

import dataclasses
import inspect
import math

import numpy as np
import pytest
from support import definitions
from support.released_data import intervals

import hrv_core as hrv

PARAMETERS = "m=2, r=0.2, r_unit='sd', n=2, c=1, n_f=2, r_f=None, N=None, scale=1, longest_ms=None"
READING = "path, *, column=None, unit=None, holds=None, rate_hz=None, longest_ms=None"
SIGNATURES = dict(
    entropy=f"x, measure, *, {PARAMETERS}",
    sweep=f"records, measure, *, {PARAMETERS}, scheduler=None",
    compare="values, groups, person=None, covariates=None, test='auto', seed=1",
    correlate="values, x, covariates=None, seed=1",
    cox="values, time, event, covariates=None",
    best_cutoff="values, time, event",
    detect_beats="signal, rate_hz",
    read_recording=READING,
    read_recordings=READING,
    load_cohort=(
        "path, subjects=None, *, subject=None, group=None, person=None, time=None, start=None, end=None, event=None, "
        "event_values=None, blank_is_censored=False, day_first=None, thousands=None, from_names=False, "
        "column=None, unit=None, holds=None, rate_hz=None, year_first=None, encoding=None, "
        "names_encoding=None, keep_case=()"
    ),
    load_physionet="*databases, records=(), annotator='', subjects=None, sample=False, **columns",
    analyse="cohort, /, page, *, result=None, scheduler=None, **settings",
)
MARKER = [k * 7 % 23 + k / 10 for k in range(40)]
TIME = [300 - 9 * MARKER[k] + k * 31 % 120 for k in range(40)]
EVENT = [k % 4 > 0 for k in range(40)]


def test_nothing_is_public_by_accident():
    assert set(hrv.__all__) == {*SIGNATURES, "InputError"}
    assert issubclass(hrv.InputError, ValueError)


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_released_call_binds_as_it_did(name):
    released = inspect.signature(eval(f"lambda {SIGNATURES[name]}: None")).parameters
    now = inspect.signature(getattr(hrv, name)).parameters
    positional = [key for key, parameter in released.items() if parameter.kind < parameter.KEYWORD_ONLY]
    assert list(now)[: len(positional)] == positional
    for key, parameter in released.items():
        assert (now[key].kind, now[key].default) == (parameter.kind, parameter.default)
    assert all(now[key].default is not inspect.Parameter.empty for key in now.keys() - released.keys())


def test_entropy_and_sweep():
    x = intervals(0)
    assert hrv.entropy(x, "fuzzymen", m=3, r=1.5, r_unit="chon", n=3, c=0.69, n_f=1, r_f=2, N=300) == pytest.approx(
        0.3009075
    )
    assert math.isnan(undefined := hrv.entropy(x, "sampen", N=701))
    assert undefined.reason == "the recording is shorter than the window of N intervals"

    grid = hrv.sweep({"a": x, "b": x[:100]}, ["apen", "sampen"], N=[100, 200], r=[0.3], m=2)
    assert grid.dims == ("record", "measure", "r", "N")
    assert (grid.name, grid.attrs["m"], grid.attrs["r_unit"]) == ("entropy", 2, "sd")
    assert grid.sel(record="a", measure="sampen", N=200).item() == pytest.approx(1.2437943)
    assert grid.sel(record="b", measure="apen", N=200).reason.item() == undefined.reason

    scales = hrv.sweep([x], "sampen", scale=[1, 3], N=[700])
    assert scales.dims == ("record", "N", "scale")
    assert (
        scales[0, 0, 1] == hrv.entropy(x, "sampen", scale=3) == pytest.approx(definitions.entropy(x, "sampen", scale=3))
    )


def test_cox_and_best_cutoff():
    counts = dict(n=39, events=30, left_out=1, reason="", warning="")
    values = [math.nan, *MARKER[1:]]
    fit = dict(hr=1.48889, hr_low=1.298666, hr_high=1.706979, p=1.14909e-08, c_index=0.8886719)
    # The release's corrected p, 2.2e-8, came from an approximation that fails with so few subjects.
    cut = dict(cutoff=21.6, chi2=40.09368, p_naive=2.420704e-10, p_corrected=2 / 2001)
    for result, expected in ((hrv.cox(values, TIME, EVENT), fit), (hrv.best_cutoff(values, TIME, EVENT), cut)):
        assert {name: getattr(result, name) for name in expected | counts} == pytest.approx(expected | counts)


def test_compare_correlate_and_adjusted_cox():
    values, covariates = list(zip(MARKER, TIME, strict=True)), dict(k=range(40), event=EVENT)
    groups = ["a" if k % 5 else "b" for k in range(40)]
    found = dict(
        auto=hrv.compare(values, groups),
        adjusted=hrv.compare(values, groups, covariates=covariates),
        paired=hrv.compare(values, ["pre", "post"] * 20, [k // 2 for k in range(40)]),
        rho=hrv.correlate(values, range(40)),
    )
    expected = dict(
        auto=("Welch's t-test", 0.1130644, 0.1709145, -0.6872644),
        adjusted=("linear model with HC3 errors", 0.1260557, 0.1594203, -0.6376693),
        paired=("paired t-test", 0.9349456, 1, -0.0177552),
        rho=("Spearman's correlation", 0.06924978, 0.1069465, 0.2902439),
    )
    for name, (test, *numbers) in expected.items():
        assert found[name].test == test
        assert [found[name].p[0], found[name].p_corrected[0], found[name].effect[0]] == pytest.approx(numbers, 1e-5)
    assert hrv.cox(MARKER, TIME, EVENT, dict(k=range(40))).hr == pytest.approx(1.490982)


def test_reading(tmp_path):
    for group in ("a", "b"):
        (tmp_path / group).mkdir()
        (tmp_path / group / "x.txt").write_text("0.8\n0.81\n0.79\n0.805\n")
    recording = hrv.read_recording(str(tmp_path / "a" / "x.txt"))
    assert (recording.name, recording.group, recording.rr_ms.tolist()) == ("x.txt", "", [800, 810, 790, 805])
    assert repr(recording) == "Recording(name='x.txt', rr_ms=array([800., 810., 790., 805.]), group='')"
    assert dataclasses.replace(recording, group="c").group == "c"
    assert [(each.name, each.group) for each in hrv.read_recordings(tmp_path)] == [("a/x.txt", "a"), ("b/x.txt", "b")]
    with pytest.warns(UserWarning, match="several recordings") as caught:
        hrv.read_recording(tmp_path)
    assert caught[0].filename == __file__
    with pytest.raises(hrv.InputError, match=r"absent\.txt"):
        hrv.read_recording(tmp_path / "absent.txt")


def test_a_recording_keeps_its_gaps_and_a_cell_may_hold_a_list(tmp_path):
    (tmp_path / "gap.txt").write_text("\n".join(map(str, [*intervals(0), 60_000, *intervals(1)])))
    steps = np.concatenate([np.diff(intervals(0)), np.diff(intervals(1))])
    recording = hrv.read_recording(tmp_path / "gap.txt", longest_ms=2500)
    assert hrv.entropy(recording, "rmssd") == pytest.approx(np.sqrt(np.mean(steps**2)))

    pairs = np.reshape(intervals(0), (-1, 2))
    rows = [f'strap,"{first},{second}"' for first, second in pairs]
    (tmp_path / "lists.csv").write_text("\n".join(["device,RR", *rows]))
    assert hrv.read_recording(tmp_path / "lists.csv", holds="lists").rr_ms.tolist() == intervals(0)
