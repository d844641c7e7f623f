"""Links and presets. The literal names and defaults here are released: they must never change."""

import inspect
from dataclasses import asdict

import pytest

import hrv_core as hrv
from hrv_core._settings.presets import PRESETS
from hrv_core._settings.settings import KINDS, Settings, from_link

RELEASED_DEFAULTS = dict(
    cohort="simulated", records=(), files=(), subgroup=(), seed=1, measure="apen", r_unit="sd", r=0.2, n=2, r_f=None,
    n_f=2, c=1, m=2, N=1000, beats="all", shortest_ms=0, longest_ms=2500, correction="none", detrend=0,
    window="centre", offset=0, clock_h=18, all_measures=False, groups=(), pair=(), curves="mean", x="auto", y="auto",
    r_range=None, n_range=None, N_range=None, m_range=None, first="", second="", test="mayer", show="p", view="curves",
    split="median", percentile=50, cutoff=None, box_cox=True, covariates=(), recording="", recording_view="overview",
    hours=None, template=None, compare_view="ranking", by="", shuffled=False, fault="gap",
    beside=("sampen", "sdnn", "rmssd", "pnn50"), all_windows=False, calibration_view="beta", study="mayer2014",
)  # fmt: skip


def test_released_links_keep_their_meaning():
    assert asdict(Settings()).items() >= RELEASED_DEFAULTS.items()
    assert [from_link({"r_unit": [unit]})[0].r for unit in ("chon", "chon_s", "ms")] == [1, 1, 20]


def test_the_released_interface():
    reading = "path column unit holds rate_hz"
    released = dict(
        entropy="x measure m r r_unit n c n_f r_f N",
        sweep="records measure m r r_unit n c n_f r_f N scheduler",
        cox="values time event",
        best_cutoff="values time event",
        read_recording=reading,
        read_recordings=reading,
    )
    assert set(hrv.__all__) == {*released, "InputError"}
    for name, arguments in released.items():
        assert list(inspect.signature(getattr(hrv, name)).parameters) == arguments.split()


@pytest.mark.parametrize(
    "changes",
    [
        dict(r_unit="ms", r=0.2, r_f=33.5, N=None, r_range=(5, 9.5)),
        dict(subgroup=[["Sex, é & <b>", "is", ["F", "a,b"]], ["Age", "between", [-1, 70.5]]], box_cox=False),
        dict(beside=[], pair=["a b.txt", "c&d"], cutoff=-0.5, clock_h=18.25, hours=(0, 1.5)),
        *(preset.values for preset in PRESETS.values()),
    ],
)
def test_a_link_gives_the_same_settings(changes):
    settings = Settings().changed(**changes)
    assert from_link(settings.to_link()) == (settings, [])


@pytest.mark.parametrize("text", ["nan", "inf", "-1e99", "[[" * 2000, "1_2_3", "<img src=x>"])
def test_a_bad_value_is_reported_and_gives_way_to_its_default(text):
    names = [name for name, default in RELEASED_DEFAULTS.items() if default not in ("", ()) or name == "subgroup"]
    for name in names:
        settings, problems = from_link({name: [text], "first": ["kept"]})
        assert settings == Settings(first="kept"), name
        assert [name in problem for problem in problems] == [True]
    assert set(RELEASED_DEFAULTS) <= set(KINDS)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("2014-sd", dict(r_unit="sd", r=0.2, n=1, n_f=3, c=1)),
        ("2014-chon", dict(r_unit="chon_s", r=1, n=2, n_f=1, c=1)),
        ("2016-1", dict(r_unit="chon_s", r=1, n=2, n_f=1, c=0.69, N=1200)),
        ("2016-2", dict(r_unit="sd", r=0.2, n=1, n_f=3, c=0.69, N=1200)),
        ("2016-3", dict(r_unit="ms", r=150, measure="sampen", N=1000)),
        ("2016-4", dict(r_unit="ms", r=150, measure="fuzzymen", n=3, n_f=2, N=1000)),
    ],
)
def test_presets_are_table_two_of_each_paper(name, expected):
    settings = Settings(m=5, r_f=0.4).changed(**PRESETS[name].values)
    assert settings.parameters.items() >= (expected | dict(m=2, r_f=None)).items()
    assert [key for key, preset in PRESETS.items() if preset.fits(settings)] == [name]
