"""Subgroups."""

from hrv_core._analysis.subgroups import subgroup_of
from hrv_core._settings import Condition


def test_a_subgroup_counts_those_whose_value_is_unknown(mayer):
    sentence = subgroup_of(mayer, (Condition("Sex", "is", ("F",)),)).sentence
    assert "2 Heart failure" in sentence
    assert "unknown for 19" in sentence
