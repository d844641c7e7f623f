"""A slider's frames, against the page's own results from an empty cache."""

import json
from base64 import b64decode
from dataclasses import replace
from itertools import cycle

import numpy as np
import pytest

from hrv_core._analysis import Analysis, ParameterCaution, Sweep, left_out_of_windows
from hrv_core._base import Cache, InputError, TooHeavyError
from hrv_core._data import Entry
from hrv_core._measures import MEASURES, WITH_TOLERANCE, parameters_of
from hrv_core._settings import Settings
from hrv_core._views import SWEPT, VIEWS, Tabs, frame, stops_of, with_values

GRIDS = dict(N=300, N_range=(200, 300), n_range=(2, 2.5))
STOPS = dict(r=(0.01, 0.23, 0.77), n=(1, 3.25), r_f=(0.07,), n_f=(4,), N=(50, 450), m=(3,), scale=(4,))
TEACHING, SEARCH = dict(recording_view="counting"), dict(view="search")
PAGES = [
    ("start", {}),
    ("start", dict(measure="sdnn")),
    ("flip_flop", dict(all_measures=True)),
    ("flip_flop", dict(measure="sampen", x="scale", scale_range=(1, 4), curves="median")),
    ("flip_flop", dict(measure="fuzzyen", curves="recordings", r_unit="chon")),
    ("groups", dict(measure="sampen")),
    ("groups", dict(measure="fuzzymen", test="auto", r_f=0.3)),
    ("groups", dict(measure="capen", compare="trend", test="ranksum")),
    ("groups", dict(adjust=["Age", "Heart rate"], test="welch")),
    ("groups", dict(against="Age", windows=2)),
    ("heatmap", dict(measure="sampen")),
    ("heatmap", dict(measure="fuzzymen", test="auto", compare="all", show="effect")),
    ("heatmap", dict(x="m", y="none", m_range=(1, 2), against="Age")),
    ("survival", dict(measure="sampen")),
    ("survival", dict(measure="fuzzymen", split="best", covariates=["Age"], r_f=0.3)),
    ("survival", dict(split="tertiles", box_cox=False)),
    ("survival", dict(split="group", measure="sdnn")),
    ("survival", SEARCH | dict(x="m", y="none", m_range=(1, 2))),
    ("recording", TEACHING),
    ("recording", TEACHING | dict(windows=3, template=9, detrend=500)),
]
DESIGNS = {
    "two groups": lambda k: dict(group="AB"[k % 2]),
    "three groups, and one in none": lambda k: dict(group=f"class {k % 3 + 1}" if k else ""),
    "pairs": lambda k: dict(group=("before", "after")[k % 2], subject=f"P{k // 2}"),
    "averaged persons": lambda k: dict(group="AB"[k // 10], subject=f"P{k // 2}"),
}


def edited(cohort, fields):
    return replace(cohort, members=tuple(replace(member, **fields(k)) for k, member in enumerate(cohort.members)))


@pytest.fixture(scope="module")
def cohort(simulated):
    """Twenty recordings, of which the first is short."""
    rng, members = np.random.default_rng(1), simulated.members[:: len(simulated.members) // 20][:20]

    def fields(k):
        recording = members[k].recording.load()
        short = type(recording)(recording.name, recording.rr_ms[: 900 if k else 400])
        known = dict(time=float(rng.integers(1, 900)), event=k % 3 > 0, columns={"Age": str(rng.integers(30, 80))})
        return dict(recording=Entry.of(short), group="AB"[k % 2], **known)

    return edited(replace(simulated, members=members), fields)


def fresh(cohort, **values):
    return Analysis(cohort, with_values(Settings(), **GRIDS | values), Cache(50_000_000))


def frame_at(address, analysis, parameter, stop):
    settings = analysis.settings
    return frame(VIEWS[address].results(settings), analysis, parameter, stop, stops_of(parameter, settings))


def page(address, analysis):
    """Its parts as a frame has them, but for the extents, and its notes."""
    results, parts = VIEWS[address].results(analysis.settings), {}
    notes = [] if address == "recording" else left_out_of_windows(analysis)
    for name in results.live:
        part = results.parts[name]
        try:
            result = part.compute(results.question(analysis))
        except InputError as error:
            parts[name] = dict(problem=str(error))
            continue
        notes += result.notes
        parts[name] = dict(sentence=result.sentence, hint=part.hint(result), record=result.record)
        if figure := part.figure(result):
            parts[name]["figure"] = json.loads(figure.to_json())
    return parts, notes


def unpacked(value):
    if isinstance(value, dict) and "bdata" in value:
        return np.frombuffer(b64decode(value["bdata"]), value["dtype"]).tolist()
    return value


def leaves(value, path=()):
    value = unpacked(value)
    if isinstance(value, dict | list) and value:
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(each, (*path, key))
    else:
        yield path, value


def assert_same(found, expected):
    found, expected = dict(leaves(found)), dict(leaves(expected))
    assert found.keys() == expected.keys()
    differing = [path for path in found if found[path] != expected[path]]
    assert [found[path] for path in differing] == pytest.approx([expected[p] for p in differing], 1e-9, nan_ok=True)


def assert_within(extents, figure):
    for trace in figure["data"]:
        for letter in "xy":
            name = f"{letter}axis{trace.get(f'{letter}axis', letter)[1:]}"
            values = np.array(unpacked(trace.get(letter, [])), float)
            if "range" in figure["layout"].get(name, {}):  # the page's own choice
                assert extents[name] == figure["layout"][name]["range"]
                continue
            if whiskers := trace.get(f"error_{letter}"):
                above = np.array(unpacked(whiskers.get("array", whiskers.get("value"))), float)
                values = np.r_[
                    values, values + above, values - np.array(unpacked(whiskers.get("arrayminus", above)), float)
                ]
            assert all(extents[name][0] <= value <= extents[name][1] for value in values[np.isfinite(values)])


def test_every_live_page_is_tried():
    tabs = (view.shows.options.values() if isinstance(view.shows, Tabs) else [view.shows] for view in VIEWS.values())
    tried = {VIEWS[address].results(with_values(Settings(), **values)) for address, values in PAGES}
    assert tried == {results for options in tabs for results in options if results.live}


def cases():
    """A page's first settings go with every design, and its others with one each."""
    seen = set()
    for (address, values), design in zip(PAGES, cycle(DESIGNS)):
        yield from ((address, values, each) for each in ([design] if address in seen else DESIGNS))
        seen.add(address)


@pytest.mark.parametrize(("address", "values", "design"), list(cases()))
def test_a_frame_is_the_page_after_release(cohort, address, values, design):
    analysis = fresh(edited(cohort, DESIGNS[design]), average=design == "averaged persons", **values)
    used = parameters_of(VIEWS[address].results(analysis.settings).measures(analysis.settings))
    drawn = 0
    for parameter in sorted(used & STOPS.keys()):
        stop = STOPS[parameter][list(DESIGNS).index(design) % len(STOPS[parameter])]
        stop = min(filter(None, stops_of(parameter, analysis.settings)), key=lambda each: abs(each - stop))
        found = json.loads(json.dumps(frame_at(address, analysis, parameter, stop), allow_nan=False))
        released = analysis.changed(**{parameter: stop})
        parts, notes = page(address, replace(released, cache=Cache(50_000_000)))
        for part in found["parts"].values():
            if "figure" in part:
                assert_within(part.pop("extents"), part["figure"])
        assert_same(found["parts"], parts)
        drawn += "problem" not in next(iter(parts.values()))
        said = {note for note in notes if isinstance(note, ParameterCaution)}
        assert said <= set(found["cautions"])
        assert all(text in said or text.startswith("At scale") for text in found["cautions"])
        assert page(address, released)[1] == notes  # a frame leaves nothing brief in the cache
    assert drawn > len(used & STOPS.keys()) / 2


@pytest.mark.parametrize(
    ("address", "values", "parameter", "stop", "words"),
    [
        ("groups", {}, "r", 0.01, "ApEn says little about the heart"),
        ("survival", dict(measure="sampen"), "r", 0.03, "left out, as no runs of beats match"),
        ("start", {}, "N", 450, "1 of 20 recordings is left out, with fewer intervals than the 450"),
        ("groups", {}, "scale", 4, "At scale 4, 300 intervals leave only 75 points"),
        ("recording", TEACHING, "scale", 4, "leave only 75 points"),
    ],
)
def test_a_frame_says_where_its_number_misleads(cohort, address, values, parameter, stop, words):
    cautions = frame_at(address, fresh(cohort, **values), parameter, stop)["cautions"]
    assert sum(words in text for text in cautions) == 1


def test_a_frame_leaves_out_the_cautions_that_no_slider_changes(cohort):
    analysis = fresh(edited(cohort, DESIGNS["three groups, and one in none"]))
    assert any("for want of a group" in note for note in page("groups", analysis)[1])
    assert frame_at("groups", analysis, "r", 0.5)["cautions"] == []


@pytest.mark.parametrize(
    "values", [{}, dict(windows=3), dict(average=True), dict(r_f=0.35), dict(r_unit="ms", scale=2)]
)
@pytest.mark.parametrize("measure", WITH_TOLERANCE)
def test_a_sweep_gives_the_single_values(cohort, measure, values):
    some = edited(cohort, DESIGNS["averaged persons"]).subset(np.arange(20) < 4)
    analysis = fresh(some, measure=measure, **values)
    for parameter in set(SWEPT) & set(MEASURES[measure].parameters):
        stops = tuple(stops_of(parameter, analysis.settings))
        for stop in (stops[0], stops[17], stops[-1]):
            single = fresh(some, measure=measure, **values).changed(**{parameter: stop})
            swept = replace(single, cache=analysis.cache, sweep=Sweep(parameter, stops))
            for axes in ({}, dict(n_f=[1, 2, 3], n=[2, 4], r=stops[:3], m=[2, 1]), dict(c=np.arange(1, 41) / 8)):
                found, expected = swept.measure(**axes), single.measure(**axes)
                np.testing.assert_allclose(found.values, expected.values, rtol=1e-11, atol=1e-13)
                np.testing.assert_array_equal(found.reasons, expected.reasons)


EDITS = [
    lambda k: dict(group="AB"[k < 9]),
    lambda k: dict(group="BA"[k % 2]),
    lambda k: dict(group="CD"[k % 2]),
    lambda k: dict(subject=f"P{k // 2}"),
    lambda k: dict(subject=f"P{(k + 1) // 2 % 10}"),
    lambda k: dict(time=1.0 + k),
    lambda k: dict(event=k % 2 > 0),
    lambda k: dict(columns={"Age": str(k)}),
]
CHANGES = [
    dict(seed=2),
    dict(order=["B", "A"]),
    dict(curves="median"),
    dict(test="ranksum"),
    dict(box_cox=False),
    dict(measure="capen"),
    dict(window="start"),
    dict(subgroup=[["Age", "between", [35, 75]]]),
    dict(recording="simulated-007"),
]


@pytest.mark.parametrize(
    ("address", "values"),
    [
        ("start", {}),
        ("groups", {}),
        ("heatmap", dict(y="none", r_range=(0.2, 0.22), adjust=["Age"])),
        ("survival", {}),
        ("survival", SEARCH | dict(y="none", r_range=(0.2, 0.22))),
        ("recording", TEACHING),
    ],
)
def test_no_edit_is_answered_from_before_it(cohort, address, values):
    analysis = fresh(cohort, **values)
    others = [replace(analysis, whole=edited(cohort, edit)) for edit in EDITS]
    others += [analysis.changed(**changes) for changes in CHANGES]
    for other in [analysis, *others]:
        expected = frame_at(address, Analysis(other.whole, other.settings, Cache(50_000_000)), "r", 0.21)
        assert frame_at(address, other, "r", 0.21) == expected


def test_a_renamed_covariate_is_named(cohort):
    analysis = fresh(cohort, y="none", adjust=["Age"])
    frame_at("heatmap", analysis, "r", 0.2)
    renamed = edited(cohort, lambda k: dict(columns={"Years": cohort.members[k].columns["Age"]}))
    found = frame_at("heatmap", replace(analysis, whole=renamed).changed(adjust=["Years"]), "r", 0.2)
    assert "adjusted for Years" in found["parts"]["heatmap"]["figure"]["layout"]["title"]["text"]


def test_a_stop_is_computed_alone_where_its_sweep_is_too_heavy(cohort):
    analysis = fresh(cohort, measure="fuzzyen")
    alone = analysis.seconds(analysis.grid())
    assert analysis.seconds(analysis.grid(r=stops_of("r", analysis.settings))) > 1.01 * alone
    with pytest.raises(TooHeavyError):
        frame_at("survival", replace(analysis, limit_s=alone / 2), "r", 0.3)
    found = frame_at("survival", replace(analysis, limit_s=1.01 * alone), "r", 0.3)
    assert_same(found, frame_at("survival", fresh(cohort, measure="fuzzyen"), "r", 0.3))


def test_a_search_can_be_abandoned_among_its_permutations(cohort):
    analysis, shares = fresh(cohort), []
    frame_at("heatmap", analysis, "r", 0.2)

    def progress(share):
        shares.append(share)
        if len(shares) == 5:
            raise KeyboardInterrupt

    other = analysis.changed(seed=2)  # only the permutations are new
    with pytest.raises(KeyboardInterrupt):
        frame_at("heatmap", replace(other, progress=progress), "r", 0.2)
    assert_same(frame_at("heatmap", other, "r", 0.2), frame_at("heatmap", fresh(cohort, seed=2), "r", 0.2))
