"""Settings to a link and back."""

import pytest

from hrv_core._settings import PRESETS, Settings
from hrv_core._views import from_link, link_values, to_link, with_values


@pytest.mark.parametrize(
    "changes",
    [
        dict(r_unit="ms", r=0.2, r_f=33.5, N=None, r_range=(5, 9.5)),
        dict(subgroup=[["Sex, é & <b>", "is", ["F", "a,b"]], ["Age", "between", [-1, 70.5]]], box_cox=False),
        dict(view="sets", study="lau", compare_view="ranking"),
        dict(beside=[], pair=["a b.txt", "c&d"], cutoff=-0.5, clock_h=18.25, hours=(0, 1.5)),
        *(preset.values for preset in PRESETS.values()),
    ],
)
def test_a_link_gives_the_same_settings(changes):
    settings = with_values(Settings(), **changes)
    assert from_link(to_link(settings)) == (settings, [])


@pytest.mark.parametrize("text", ["nan", "inf", "-1e99", "[[" * 2000, "1_2_3", "<img src=x>"])
def test_a_bad_value_is_reported_and_gives_way_to_its_default(text):
    names = [name for name, default in link_values(Settings()).items() if default not in ("", ()) or name == "subgroup"]
    for name in names:
        settings, problems = from_link({name: [text], "first": ["kept"]})
        assert settings == Settings(first="kept"), name
        assert [name in problem for problem in problems] == [True]
