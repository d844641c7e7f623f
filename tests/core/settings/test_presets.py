"""The papers' parameter sets."""

import pytest

from hrv_core._settings import PRESETS, Settings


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
