"""Slices of invented Holters, under MUSIC's real table."""

import numpy as np
import pytest
from support.music import DAY_S, EVENING_S, RATE_HZ, Music, beats_of

import hrv_core as hrv
from hrv_core._physionet import MUSIC, RANGES_IGNORED, Consent, cache_folder, fetch, music_table, remote
from hrv_core._physionet.music_slice import normal_intervals
from hrv_ui.commands import main


@pytest.fixture(autouse=True)
def _quick_retries(monkeypatch):
    monkeypatch.setattr(remote, "_FIRST_WAIT_S", 0.001)


@pytest.fixture
def late(music):
    """The patient whose Holter starts last before 18:00, so that little lies before the slice."""
    name = min(music.onset_between(0.2, 2), key=lambda name: music.hearts[name].evening_s)
    music.keep_only([name])
    return name


def load(*names, told=None, **limit):
    return fetch({MUSIC: names}, consent=Consent((told if told is not None else []).append, **limit))


def only(fetched):
    assert fetched.problems() == []
    ((_, entry),) = fetched.recordings
    return entry.load()


def start_s(recording, heart):
    """From the Holter's first sample, by the recording's clock."""
    return (recording.clock_s - EVENING_S + heart.evening_s) % DAY_S


def assert_true_beats(recording, heart, first_s):
    true_s, found_s = beats_of(heart)[0], first_s + np.r_[0, recording.ends_s()]
    places = true_s.searchsorted(found_s - 0.1)
    np.testing.assert_allclose(found_s, true_s[places], atol=0.1)
    assert places.size > 0.99 * np.ptp(places)


@pytest.mark.parametrize("name", ["P0002", "P0070"])  # real headers, of three leads and of two
def test_only_the_slice_at_six_is_asked_for_and_only_its_beats_are_kept(name, music, serve, monkeypatch):
    server, heart, told = serve(music.find), music.change(name, ectopic=0), []
    recording = only(load(name, told=told))
    ((_, (start, stop)),) = server.asked
    assert start == heart.evening_s * RATE_HZ * heart.leads * 2
    assert stop - start < 1.3 * 1200 * heart.mean_s * RATE_HZ * heart.leads * 2
    assert 0 <= recording.clock_s - EVENING_S < 2
    assert_true_beats(recording, heart, start_s(recording, heart))
    assert normal_intervals(recording) >= 1200
    assert len(told) == 1
    assert sum(file.stat().st_size for file in cache_folder().rglob(f"{name}*")) < 10_000

    monkeypatch.setenv("HRV_PHYSIONET_URL", str(cache_folder() / "offline"))
    again = only(fetch({MUSIC: [name]}, network=False))
    assert (again.digest, again.read_as) == (recording.digest, recording.read_as)


@pytest.mark.parametrize("trouble", ["slow", "ectopic", "flat"])
def test_a_slice_that_falls_short_grows_by_what_it_lacks(trouble, late, music, serve):
    heart, server = music.hearts[late], serve(music.find)
    changes = dict(
        slow=dict(mean_s=1.6 * heart.mean_s),
        ectopic=dict(ectopic=0.2),
        flat=dict(flat_s=(heart.evening_s - 10, heart.evening_s + 1500)),
    )
    music.change(late, **changes[trouble])
    fetched = load(late)
    assert normal_intervals(only(fetched)) >= 1200
    spans = [span for _, span in server.asked]
    assert len(spans) > 1
    assert [start for start, _ in spans[1:]] == [stop for _, stop in spans[:-1]]
    assert any(late in doubt and "far from the table's" in doubt for doubt in fetched.remarks()) == (trouble == "slow")


def test_where_six_is_unknown_or_not_reached_the_stated_rule_holds(music, serve):
    (unknown,) = music.table.index[music.table["Holter onset (hh:mm:ss)"].isna()]
    (after_six,), (brief, cut) = music.onset_between(23, 24), music.onset_between(7, 8)[5:7]
    music.keep_only([unknown, after_six, brief, cut])
    music.change(brief, stated=4 * 3600 * RATE_HZ, held=9 * 3600 * RATE_HZ)
    music.change(cut, held=4 * 3600 * RATE_HZ)
    serve(music.find)
    fetched = load(*music.hearts)
    found = {entry.name.removeprefix("music/"): entry.load() for _, entry in fetched.recordings}
    assert found[unknown].clock_s is None
    assert_true_beats(found[unknown], music.hearts[unknown], 8 * 3600 + found[unknown].first_beat_s)
    assert start_s(found[after_six], music.hearts[after_six]) == pytest.approx(900, abs=2)
    for name in (brief, cut):
        first_s = start_s(found[name], music.hearts[name])
        assert_true_beats(found[name], music.hearts[name], first_s)
        assert first_s + found[name].duration_s == pytest.approx(4 * 3600 - 900, abs=3)
    about = " ".join(fetched.choices())
    assert f"8 hours after its start: music/{unknown}." in about
    assert f"on the clock: music/{after_six}, music/{brief} and music/{cut}." in about


@pytest.mark.parametrize(
    ("faults", "habit", "costs_more"),
    [
        ([], "ignore", True),
        ([], "gzip", True),
        ([], "gzip range", True),
        ([], "shifted", True),
        (["unsized cut"], "unsized", True),
        (["shifted", "error"], "capped", False),
        (["cut"] * 5, None, False),
    ],
)
def test_an_awkward_server_gives_the_same_beats(faults, habit, costs_more, late, music, serve):
    server, told = serve(music.find), []
    server.faults, server.habit = list(faults), habit
    heart = music.change(late, ectopic=0)
    recording = only(load(late, told=told))
    assert_true_beats(recording, heart, start_s(recording, heart))
    assert (RANGES_IGNORED in told) == costs_more
    assert recording.read_as.detection.duration_s < 1.3 * 1200 * heart.mean_s


def test_a_server_that_ignores_ranges_is_left_early_and_a_shared_limit_holds_for_what_arrives(late, music, serve):
    serve(music.find).habit = "ignore"
    with pytest.raises(hrv.InputError, match="this shared server downloads at most"):
        load(late, most_bytes=1e5)
    heart = music.change(late, leads=3)
    before = heart.evening_s * RATE_HZ * 6
    assert "shared server's limit" in load(late, most_bytes=before + 1e6).problems()[0]
    only(load(late, most_bytes=before + 6e6))


@pytest.mark.parametrize(("habit", "cause"), [("html", "A web page came"), ("error", "HTTP 500")])
def test_a_failure_is_counted_once_and_not_kept(habit, cause, music, serve):
    names = list(music.hearts)[5:7]
    music.keep_only(names)
    server = serve(music.find)
    server.habit = habit
    (problem,) = load(*names).problems()
    assert cause in problem
    assert fetch({MUSIC: names}).waiting.records == 2


def test_a_holter_without_a_heartbeat_is_not_downloaded_twice(late, music, serve):
    music.change(late, flat_s=(0, DAY_S))
    server = serve(music.find)
    first = load(late)
    server.asked.clear()
    assert len(first.problems()) == 1
    assert (load(late).problems(), server.asked, first.incomplete) == (first.problems(), [], False)


def test_the_whole_reuses_the_sample_and_counts_what_a_mirror_lacks_once(music, serve, monkeypatch, capsys):
    monkeypatch.setattr(music_table, "SAMPLE_SIZE", 2)
    sample = music_table.sample_of(list(music.hearts))
    music.keep_only([*sample, other := list(music.hearts)[9]])
    server = serve(music.find)
    assert main(["fetch", "music", "--sample"]) == 0
    out, err = capsys.readouterr()
    assert "2 records have to be found in the ECG, which means downloading about" in err
    assert "too small for a finding" in out

    server.asked.clear()
    cohort = hrv.load_physionet(MUSIC.name)
    assert [name for name, _ in server.asked] == [f"{other}.dat"]
    assert len(cohort) == 3
    (problem,) = cohort.problems
    assert problem.endswith("and 643 more: The server lacks its header or its signal.")
    with pytest.raises(hrv.InputError, match="Only music has a sample"):
        hrv.load_physionet("nsrdb", sample=True)


@pytest.mark.parametrize("planted", [True, False])
def test_survival_recovers_a_planted_effect_and_finds_none_in_the_control(planted, data, serve):
    music = Music(data, planted)
    causes = music.table["Cause of death"]
    causes = causes.groupby(causes != 0).head(8)
    music.keep_only(causes.index)
    serve(music.find)
    cohort = hrv.load_physionet("music", records=causes.index)
    settings = dict(beats="nn", measure="sampen", N=1200)
    sentence = hrv.analyse(cohort, "survival", window="clock", **settings).sentence
    assert (
        ("SampEn ≤" in sentence and "fare worse (" in sentence)
        if planted
        else "chance" in sentence or "alike" in sentence
    )
    for endpoint, codes in dict(all=[1, 3, 6, 7], cardiac=[3, 6, 7], sudden=[3], pump_failure=[6, 7]).items():
        rows = hrv.analyse(cohort, "data", endpoint=endpoint, **settings).table()
        assert (rows["Event"] == "yes").tolist() == causes.isin(codes).tolist()
    refusal = "not adjusted for “Outcome”, which is the outcome itself"
    assert refusal in str(
        hrv.analyse(cohort, "survival", result="cox", covariates=["Outcome", "Age"], **settings).notes
    )
