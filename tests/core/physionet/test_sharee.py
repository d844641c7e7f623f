"""shareedb's real table, with invented beats."""

import shutil

import pandas as pd
import pytest
from support.mirror import beats, write_marks

import hrv_core as hrv
from hrv_core._analysis import covariate_choices
from hrv_core._datasets import physionet_dataset
from hrv_core._physionet import cache_folder
from hrv_core._settings import Settings

SHAREE = Settings(cohort="physionet", records=("shareedb",))


@pytest.fixture
def table(data, tmp_path, monkeypatch):
    info, folder = data / "physionet/shareedb/1.0.0/info.txt", tmp_path / "mirror/shareedb/1.0.0"
    table = pd.read_csv(info, sep="\t", nrows=139)
    names, marks = [f"{number:05}" for number in table["Record"]], write_marks(folder, "beats", beats(0, 30))
    for name in names:
        shutil.copyfile(marks, folder / f"{name}.qrs")
        (folder / f"{name}.hea").write_text(f"{name} 0 250")
    (folder / "RECORDS").write_text("\n".join(names))
    shutil.copyfile(info, folder / "info.txt")
    monkeypatch.setenv("HRV_PHYSIONET_URL", str(tmp_path / "mirror"))
    return table


def test_its_events_are_its_groups_and_its_columns_are_the_tables(table):
    assert hrv.load_physionet("shareedb").problems == []
    cohort = physionet_dataset(SHAREE, network=False).cohort
    assert (cohort.group_of == "Vascular event").tolist() == (table["Vascular event"] != "none").tolist()
    assert [(cohort.group_of == group).sum() for group in cohort.groups] == [122, 17]
    assert cohort.column("Sex") == table["Gender"].str.upper().tolist()
    for name, heading in [("Systolic pressure (mmHg)", "SBP"), ("Diastolic pressure (mmHg)", "SBP.1")]:
        assert pd.to_numeric(pd.Series(cohort.column(name))).equals(table[heading])
    assert not cohort.has_outcomes
    assert "Vascular event" not in covariate_choices(cohort)


def test_a_cache_without_the_table_opens_offline_and_says_what_it_lacks(table):
    hrv.load_physionet("shareedb", records=["01911"])
    (cache_folder() / "shareedb/1.0.0/info.txt").unlink()
    dataset = physionet_dataset(SHAREE.changed(records=["shareedb::01911"]), network=False)
    assert (dataset.cohort.names, dataset.incomplete) == (["shareedb/01911"], True)
    assert "Without this table there are no groups" in dataset.failures[0]
