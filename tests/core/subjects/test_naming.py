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
        ("sub-{k:02}_{g}_rr.tsv.gz", "1 2", "sub_{k:02}"),
        ("T{k:02}_{g}.txt", "pre post", "T{k:02}"),
        ("A{k}_{g}_2024-03-{day:02}.txt", "pre post", "A{k}"),
        ("S{k}/{g}.txt", "rest stress recovery", "S{k}"),
        ("study/{g}/athlete_{k}_{g}.txt", "Pre Post", "athlete_{k}"),
        ("p{k}_{g}.txt", "T0 T1 T2", "p{k}"),
        ("Müller{k}_{g}.txt", "vorher nachher", "Müller{k}"),
        ("{k}_{g}.txt", "baseline 3months 12months", "{k}"),
        ("P{k}_{g}.txt", "pre post1 post2", "P{k}"),
        ("P{k}/{g}.txt", "caffeine placebo", "P{k}"),
        ("arm{parity}/S{k:02}_{g}.txt", "pre post", "S{k:02}"),
        ("{g}{k:02}.txt", "control patient", None),
        ("{g}_{day}.txt", "ctl pat", None),
        ("{g}{day}.txt", "ctl pat", None),
    ],
)
@pytest.mark.parametrize("persons", [3, 9])
def test_groups_and_persons(pattern, groups, person, persons):
    cases = [(k, g, 3 * k + j) for k in range(1, persons + 1) for j, g in enumerate(groups.split())]
    proposal = proposed([pattern.format(k=k, g=g, day=day, parity=k % 2) for k, g, day in cases])
    assert list(proposal.groups.values()) == [g for _, g, _ in cases]
    assert list(proposal.persons.values()) == ([person.format(k=k) for k, _, _ in cases] if person else [])


def test_half_pairs_repeats_a_stray_file_and_mixed_case():
    names = [f"A{k}_{when}.txt" for k in range(6) for when in ("pre", "post")]
    proposal = proposed([*names, "A6_PRE.txt", "a0_pre_2.txt", "notes.txt"])
    assert [proposal.groups[name] for name in ("A6_PRE.txt", "a0_pre_2.txt", "notes.txt")] == ["pre", "pre", ""]
    assert proposal.persons["a0_pre_2.txt"] == proposal.persons["A0_post.txt"] != proposal.persons["A6_PRE.txt"]


@pytest.mark.parametrize(
    "pattern",
    [
        "rec_{k}.txt",
        "2024-03-{k:02} 08-{j:02}.txt",
        "{year}-0{j}-{k:02}.txt",
        "class {j}/P{k}.txt",
        "g{j}/{initial}{half}.txt",
    ],
)
def test_names_that_say_nothing_propose_nothing(pattern):
    assert (
        proposed(
            [
                pattern.format(k=k, j=k % 2 + 1, year=2023 + k // 7, initial="cd"[k % 2], half=k // 2)
                for k in range(1, 13)
            ]
        )
        is None
    )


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
        "pre|post 30 min|post 2 h",
        "baseline|week4|week12",
        "baseline|3months|1 year",
        "low|normal|high",
        "placebo|low dose|high dose",
        "placebo|0.25 mg|0.5 mg|2 mg",
    ],
)
def test_the_natural_order(order):
    assert natural_order(sorted(order.split("|"), reverse=True)) == order.split("|")


@pytest.mark.parametrize("groups", ["Healthy|Heart failure|Arrhythmia", "A|B|C", "nsr2db|chf2db", "site 1|ward 2"])
def test_names_without_an_order(groups):
    assert natural_order(groups.split("|")) is None


@pytest.mark.parametrize(
    ("endings", "groups"),
    [
        ("pre_1 pre_2 post_1 post_2", "pre|pre|post|post"),
        ("ses-1_rr ses-2_rr", "ses 1|ses 2"),
        ("pre post_1h post_24h", "pre|post 1h|post 24h"),
        ("baseline week_4 week_12", "baseline|week 4|week 12"),
        ("pre_supine pre_standing post_supine", "pre supine|pre standing|post supine"),
        ("drug_pre drug_post placebo_pre placebo_post", "drug pre|drug post|placebo pre|placebo post"),
    ],
)
def test_further_parts_never_multiply_the_persons(endings, groups):
    proposal = proposed([f"P{k}_{ending}.txt" for k in range(8) for ending in endings.split()])
    assert list(proposal.groups.values()) == groups.split("|") * 8
    assert set(proposal.persons.values()) == {f"P{k}" for k in range(8)}


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [("Anna Lind pre", "Anna Sund post", False), ("C_7_pre", "H_7_post", False), ("P05_pre", "p5_post", True)],
)
def test_two_names_are_one_person_only_if_nothing_but_spelling_differs(first, second, same):
    persons = proposed([first, second, *(f"C_{k}_{when}" for k in range(4) for when in ("pre", "post"))]).persons
    assert (persons[first] == persons[second]) == same
