"""Groups, persons and their order, from the names of files and folders."""

import numpy as np
import pytest

from hrv_core._data import Recording
from hrv_core._datasets import uploaded_dataset
from hrv_core._subjects import natural_order


def proposed(names):
    folders = [name.split("/")[-2] if "/" in name else "" for name in names]
    return uploaded_dataset(map(Recording, names, [np.arange(800.0, 810) for _ in names], folders)).proposal


@pytest.mark.parametrize(
    ("pattern", "groups", "person"),
    [
        ("A{k:02}_{g}.txt", "pre post", "A{k:02}"),
        ("{g}/A{k:02}.txt", "pre post", "A{k:02}"),
        ("P{k} {g}.csv", "supine standing", "P{k}"),
        ("A{k:02}{g}.txt", "pre post", "A{k:02}"),
        ("{g}-{k:03}.hrm", "caffeine placebo", "{k:03}"),
        ("sub-{k:02}_ses-{g}_rr.tsv.gz", "1 2", "sub_{k:02}"),
        ("A{k}_{g}_2024-03-{day:02}.txt", "pre post", "A{k}"),
        ("S{k}/{g}.txt", "rest stress recovery", "S{k}"),
        ("study/{g}/athlete_{k}_{g}.txt", "Pre Post", "athlete_{k}"),
        ("p{k}_{g}.txt", "T0 T1 T2", "p{k}"),
        ("Müller{k}_{g}.txt", "vorher nachher", "Müller{k}"),
        ("{g}_{day}.txt", "ctl pat", None),
        ("{g}{day}.txt", "ctl pat", None),
    ],
)
@pytest.mark.parametrize("persons", [3, 9])
def test_groups_and_persons(pattern, groups, person, persons):
    cases = [(k, g, 3 * k + j) for k in range(1, persons + 1) for j, g in enumerate(groups.split())]
    proposal = proposed([pattern.format(k=k, g=g, day=day) for k, g, day in cases])
    assert list(proposal.groups.values()) == [g for _, g, _ in cases]
    assert list(proposal.persons.values()) == ([person.format(k=k) for k, _, _ in cases] if person else [])


def test_half_pairs_repeats_a_stray_file_and_mixed_case():
    names = [f"A{k}_{when}.txt" for k in range(6) for when in ("pre", "post")]
    proposal = proposed([*names, "A6_PRE.txt", "a0_pre_2.txt", "notes.txt"])
    assert [proposal.groups[name] for name in ("A6_PRE.txt", "a0_pre_2.txt", "notes.txt")] == ["pre", "pre", ""]
    assert proposal.persons["a0_pre_2.txt"] == proposal.persons["A0_post.txt"] != proposal.persons["A6_PRE.txt"]


@pytest.mark.parametrize(
    "pattern", ["rec_{k}.txt", "2024-03-{k:02} 08-{j:02}.txt", "{year}-0{j}-{k:02}.txt", "class {j}/P{k}.txt"]
)
def test_names_that_say_nothing_propose_nothing(pattern):
    assert proposed([pattern.format(k=k, j=k % 2 + 1, year=2023 + k // 7) for k in range(1, 13)]) is None


@pytest.mark.parametrize(
    "order",
    [
        "pre|post",
        "Before|During|After|Follow-up",
        "Baseline|On treatment",
        "pre|post 10|post 30",
        "supine|standing",
        "NYHA I|NYHA II|NYHA III|NYHA IV",
        "week 2|week 10",
        "control|mild|severe",
    ],
)
def test_the_natural_order(order):
    assert natural_order(sorted(order.split("|"), reverse=True)) == order.split("|")


@pytest.mark.parametrize("groups", ["Healthy|Heart failure|Arrhythmia", "A|B|C", "nsr2db|chf2db", "site 1|ward 2"])
def test_names_without_an_order(groups):
    assert natural_order(groups.split("|")) is None
