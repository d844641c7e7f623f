"""Every released address, and every name, default and value that a link can hold."""

import json

import pytest
from streamlit.testing.v1 import AppTest
from support.paths import ROOT

from hrv_core._views import from_link, link_values

# The address, and a word of the question that the page opens with.
ADDRESSES = dict(
    start="Explorer", data="recordings", recording="heart", flip_flop="order", heatmap="differ", survival="outcome",
    compare_measures="standard", robustness="ectopic", calibration="known", studies="papers",
    stress_test="finding",
)  # fmt: skip
DEFAULTS = dict(
    cohort="simulated", records=(), files=(), subgroup=(), seed=1, measure="apen", r_unit="sd", r=0.2, n=2, r_f=None,
    n_f=2, c=1, m=2, N=1000, beats="all", shortest_ms=0, longest_ms=2500, correction="none", detrend=0,
    window="centre", offset=0, clock_h=18, all_measures=False, groups=(), pair=(), curves="mean", x="auto", y="auto",
    r_range=None, n_range=None, N_range=None, m_range=None, first="", second="", test="mayer", show="p", view="curves",
    split="median", percentile=50, cutoff=None, box_cox=True, covariates=(), recording="", recording_view="overview",
    hours=None, template=None, compare_view="ranking", by="", shuffled=False, fault="gap",
    beside=("sampen", "sdnn", "rmssd", "pnn50"), all_windows=False, calibration_view="beta", study="mayer2014",
)  # fmt: skip
MEASURES = (
    "apen capen sampen fuzzyen fuzzymen bzip2 bzip2_diff bzip2_m bzip2_diff_m mean_nn sdnn cvnn sdann1 sdann sdnnidx "
    "rmssd pnn50 pnni10 pnni20 vlf lf hf total_power lf_hf lf_p hf_p dfa_alpha1 dfa_alpha2 sd1 sd2"
)
WORDS = dict(
    cohort="simulated mayer physionet upload music music_sample",
    measure=MEASURES, r_unit="sd chon chon_s ms", beats="all nn",
    correction="none remove interpolate random", window="centre start offset clock sleep wake",
    curves="mean median recordings", x="auto r n r_f n_f N m scale", y="auto none r n r_f n_f N m scale",
    test="auto mayer student welch ranksum", show="p fwer fdr effect g", view="curves search sets",
    split="median tertiles percentile value best", recording_view="overview counting",
    compare_view="ranking roc correlation trees", fault="gap ectopic missed extra sampling",
    calibration_view="beta length sleep", study="mayer2014 mayer2016 lau singh munoz costa",
)  # fmt: skip
# The lowest and the highest.
NUMBERS = dict(
    seed=(0, 2**31), r=(0.001, 1000), n=(0.1, 100), r_f=(0.001, 1000), n_f=(0.1, 100), c=(0.01, 100), m=(1, 7),
    N=(3, 2_000_000), shortest_ms=(0, 10**8), longest_ms=(1, 10**8), detrend=(0, 100_000), offset=(0, 2_000_000),
    clock_h=(0, 24), percentile=(1, 99), cutoff=(-(10**9), 10**9), template=(1, 2_000_000),
)  # fmt: skip
OTHERS = [
    ("N", ["all"], None),
    ("r_f", ["r"], None),
    ("cutoff", ["median"], None),
    ("template", ["auto"], None),
    ("r_range", ["0.001_1000"], (0.001, 1000)),
    ("n_range", ["0.1_100"], (0.1, 100)),
    ("N_range", ["3_5000"], (3, 5000)),
    ("m_range", ["7_1"], (1, 7)),
    ("hours", ["0_1.5"], (0, 1.5)),
    ("box_cox", ["false"], False),
    *((name, ["true"], True) for name in ("all_measures", "shuffled", "all_windows")),
    *((name, ["a b"], "a b") for name in ("first", "second", "recording", "by")),
    *((name, ["a", "b,c"], ("a", "b,c")) for name in ("records", "files", "groups", "pair", "covariates")),
    ("beside", ["lf", "hf"], ("lf", "hf")),
    ("beside", [""], ()),
    (
        "subgroup",
        ['["Sex","is",["F"]]', '["Age","between",[5,7]]'],
        (("Sex", "is", ("F",)), ("Age", "between", (5, 7))),
    ),
]
# Names that the first saved format does not have: the default, and texts with the value that they give.
LATER = dict(
    scale=(1, {"1": 1, "100": 100}),
    scale_range=(None, {"1_100": (1, 100)}),
    windows=(1, {"1": 1, "50": 50}),
    part=(0, {"0": 0, "50": 50}),
    dither=(False, {"true": True}),
    endpoint=("all", {name: name for name in ("all", "cardiac", "sudden", "pump_failure")}),
    stress=("auto", {"groups": "groups", "survival": "survival"}),
)


def read(**query):
    settings, problems = from_link(query)
    assert problems == []
    return link_values(settings)


@pytest.mark.parametrize("address", ADDRESSES)
def test_each_address_opens_its_page(address):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120).switch_page(f"pages/{address}.py").run()
    assert not app.exception
    assert ADDRESSES[address] in app.subheader[0].value


def test_the_defaults():
    assert read().items() >= DEFAULTS.items()
    assert read().items() >= {name: default for name, (default, _) in LATER.items()}.items()
    assert [read(r_unit=[unit])["r"] for unit in ("chon", "chon_s", "ms")] == [1, 1, 20]
    saved = json.loads((ROOT / "tests/saved/version-1.json").read_bytes())
    assert DEFAULTS.keys() == saved["settings"].keys() == {*WORDS, *NUMBERS, *(name for name, _, _ in OTHERS)}


def test_the_values():
    cases = [*OTHERS]
    cases += [(name, [word], word) for name, words in WORDS.items() for word in words.split()]
    cases += [(name, [str(end)], end) for name, ends in NUMBERS.items() for end in ends]
    cases += [(name, [text], value) for name, (_, values) in LATER.items() for text, value in values.items()]
    for name, texts, value in cases:
        assert read(**{name: texts})[name] == value
