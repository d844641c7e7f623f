"""Links and presets."""

from dataclasses import asdict

import pytest

from hrv_core._settings.presets import PRESETS
from hrv_core._settings.settings import Settings, from_link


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
    names = [name for name, default in asdict(Settings()).items() if default not in ("", ()) or name == "subgroup"]
    for name in names:
        settings, problems = from_link({name: [text], "first": ["kept"]})
        assert settings == Settings(first="kept"), name
        assert [name in problem for problem in problems] == [True]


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
