"""MUSIC's real table, against pandas and against R."""

import math

import numpy as np
import pandas as pd
import pytest
from support.music import ROOT

import hrv_core as hrv
from hrv_core._base import sha256
from hrv_core._physionet import MUSIC, MUSIC_OFFERS, fetch, find_database, music_table
from hrv_core._physionet.catalogue import SAMPLE


@pytest.fixture
def content(data):
    return (data / "physionet" / ROOT / music_table.TABLE).read_bytes()


def test_outcomes_and_columns_are_the_tables(content, music):
    patients, table = list(music_table.in_sinus_rhythm(content).values()), music.table
    assert [patient.name for patient in patients] == table.index.tolist()
    assert (len(patients), sum(bool(patient.cause) for patient in patients)) == (651, 153)
    assert [patient.days for patient in patients] == table["Follow-up period from enrollment (days)"].tolist()
    columns = pd.DataFrame([patient.columns for patient in patients], table.index)
    for outcome, column, codes in [
        ("Sudden cardiac death", "Cause of death", [3]),
        ("Pump-failure death", "Cause of death", [6, 7]),
        ("Non-cardiac death", "Cause of death", [1]),
        ("Lost to follow-up", "Exit of the study", [1]),
        ("Transplanted", "Exit of the study", [2]),
    ]:
        assert (columns["Outcome"] == outcome).equals(table[column].isin(codes))
    for name, heading in [
        ("BMI (kg/m²)", "Body Mass Index (Kg/m2)"),
        ("Mean interval in 24 h (ms)", "Average RR (ms)"),
    ]:
        np.testing.assert_array_equal(pd.to_numeric(columns[name]), table[heading])
    assert ((columns != "").mean() > 0.85).all()
    onsets = pd.to_timedelta(table["Holter onset (hh:mm:ss)"].str.strip("'")).dt.total_seconds()
    np.testing.assert_array_equal([patient.onset_s for patient in patients], onsets)


def test_all_cause_death_is_as_in_the_reference(content, data):
    """That is of everyone with an SDNN, in whatever rhythm."""
    patients = [music_table._patient(row) for row in music_table._rows(content)]
    patients = [patient for patient in patients if patient.columns["SDNN in 24 h (ms)"]]
    sdnn = [float(patient.columns["SDNN in 24 h (ms)"]) for patient in patients]
    fit = hrv.cox(sdnn, [patient.days for patient in patients], [bool(patient.cause) for patient in patients])
    expected = pd.read_csv(data / "reference/survival.csv", index_col=0).loc["SDNN (ms)"]
    assert (len(patients), fit.p) == (expected["n"], pytest.approx(expected["p"], rel=1e-4))


def test_an_unknown_code_is_no_outcome_and_another_table_is_refused():
    headings = "Patient ID;Follow-up period from enrollment (days);Exit of the study;Cause of death;Holter  rhythm "
    patients = music_table.in_sinus_rhythm(f"{headings}\nA;10,5;2;0;0\nB;20;3;9;0\nC;30;3;0;0\nD;;;0;0\nE;1".encode())
    assert [math.isnan(patient.days) for patient in patients.values()] == [False, True, True, True]
    assert (patients["A"].days, patients["A"].cause) == (10.5, "")
    with pytest.raises(hrv.InputError, match="no column “Patient ID”"):
        music_table.in_sinus_rhythm(b"<html>Sign in</html>")


def test_the_sample_is_fixed_for_good(content):
    sample = music_table.sample_of(list(music_table.in_sinus_rhythm(content)))
    assert (len(sample), sha256(" ".join(sample).encode())[:12]) == (60, "e0c6c658cc81")


def test_the_buttons_give_the_size_that_the_table_does(music, serve):
    server = serve(music.find)
    for cohort, chosen, about in [("music_sample", [SAMPLE], (90e6, "90 MB")), ("music", [], (1e9, "1 GB"))]:
        waiting = fetch({MUSIC: chosen}).waiting
        assert waiting.nbytes == pytest.approx(about[0], rel=0.05)
        assert f"{waiting.records} (about {about[1]})" in MUSIC_OFFERS[cohort]
    assert server.requests == ["SHA256SUMS.txt", "subject-info.csv"]


@pytest.mark.parametrize("name", ["music", "MUSIC", MUSIC.name, f"https://physionet.org/content/{ROOT}/"])
def test_its_names(name):
    assert find_database(name) == MUSIC
    assert not find_database(f"{ROOT}/High-resolution_ECG").is_music
