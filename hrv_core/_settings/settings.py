"""Every choice in an analysis. Field names and defaults are part of released links: never change one."""

from dataclasses import dataclass, field, fields, replace
from typing import Any

from hrv_core._data import ENDPOINTS
from hrv_core._measures import MEASURES, UNITS
from hrv_core._settings.kinds import Choice, Condition, Filter, Flag, Kind, Number, Several, Span, Text
from hrv_core._settings.parameters import LABELS, scale_of

COHORTS = {
    "simulated": "Simulated cohort",
    "mayer": "Mayer's groups (PhysioNet)",
    "music_sample": "MUSIC, a sample (PhysioNet)",
    "music": "MUSIC (PhysioNet)",
    "physionet": "PhysioNet selection",
    "upload": "Uploaded files",
}
MUSIC_COHORTS = ("music_sample", "music")
BEAT_RULES = {"all": "All beats", "nn": "Normal beats only"}
WINDOWS = {
    "centre": "From the centre",
    "start": "From the start",
    "offset": "After an offset",
    "clock": "At a clock time",
    "sleep": "Asleep: the slowest 6 hours",
    "wake": "Awake: the fastest 6 hours",
}
CORRECTIONS = {
    "none": "Leave them",
    "remove": "Remove",
    "interpolate": "Interpolate",
    "random": "Replace at random (Lau)",
}
TEST_CHOICES = {
    "auto": "Means, safe under unequal spreads",
    "mayer": "Means or ranks, by Mayer's rule",
    "student": "Means (t-test, ANOVA)",
    "welch": "Means, unequal spreads (Welch)",
    "ranksum": "Ranks (Wilcoxon and its kin)",
}
QUANTITIES = {
    "p": "Raw p",
    "fwer": "Corrected p",
    "fdr": "False discovery rate",
    "effect": "Effect size",
    "g": "Hedges' g",
}
SPLITS = {
    "median": "The median",
    "tertiles": "The tertiles",
    "percentile": "A percentile",
    "value": "A value",
    "best": "The best cut-off",
    "group": "The groups",
}
COMPARISONS = {"two": "Two groups", "all": "All groups", "trend": "A trend along the groups"}
FAULTS = {
    "gap": "Missing intervals",
    "ectopic": "Ectopic beats",
    "missed": "Missed detections",
    "extra": "Extra detections",
    "sampling": "A coarser sampling rate",
}

STRESSED = {"groups": "Groups or a column", "survival": "Survival"}
MOST_WINDOWS = 50

_R, _EXPONENT = Number(0.001, 1000), Number(0.1, 100)
_SCALE = Number(1, 100, whole=True)


def _setting(default: Any, kind: Kind) -> Any:
    return field(default=default, metadata={"kind": kind})


@dataclass(frozen=True)
class Settings:
    # Who is analysed.
    cohort: str = _setting("simulated", Choice(COHORTS))
    records: tuple[str, ...] = _setting((), Several(Text()))
    files: tuple[str, ...] = _setting((), Several(Text()))  # some of the uploads, to tell a link's reader
    subgroup: tuple[Condition, ...] = _setting((), Several(Filter()))
    seed: int = _setting(1, Number(0, 2**31, whole=True))

    # What is measured.
    measure: str = _setting("apen", Choice(MEASURES))
    r_unit: str = _setting("sd", Choice(UNITS))
    r: float = _setting(0.2, _R)
    n: float = _setting(2.0, _EXPONENT)
    r_f: float | None = _setting(None, replace(_R, none_as="r"))
    n_f: float = _setting(2.0, _EXPONENT)
    c: float = _setting(1.0, Number(0.01, 100))
    m: int = _setting(2, Number(1, 7, whole=True))
    N: int | None = _setting(1000, Number(3, 2_000_000, whole=True, none_as="all"))
    scale: int = _setting(1, _SCALE)  # so many intervals are averaged into each point

    # From a recording to its window.
    beats: str = _setting("all", Choice(BEAT_RULES))
    shortest_ms: int = _setting(0, Number(0, 100_000_000, whole=True))
    longest_ms: int = _setting(2500, Number(1, 100_000_000, whole=True))
    correction: str = _setting("none", Choice(CORRECTIONS))
    detrend: float = _setting(0.0, Number(0, 100_000))  # λ; 0 for none
    window: str = _setting("centre", Choice(WINDOWS))
    offset: int = _setting(0, Number(0, 2_000_000, whole=True))
    clock_h: float = _setting(18.0, Number(0, 24))
    windows: int = _setting(1, Number(1, MOST_WINDOWS, whole=True))  # one at the centre of each of so many equal parts
    part: int = _setting(0, Number(0, MOST_WINDOWS, whole=True))  # the one of them that is used; 0 for their mean
    dither: bool = _setting(False, Flag())

    # Curves and grids.
    all_measures: bool = _setting(False, Flag())
    groups: tuple[str, ...] = _setting((), Several(Text()))
    pair: tuple[str, ...] = _setting((), Several(Text()))
    curves: str = _setting("mean", Choice(("mean", "median", "recordings")))
    x: str = _setting("auto", Choice(("auto", *LABELS)))
    y: str = _setting("auto", Choice(("auto", "none", *LABELS)))
    r_range: tuple[float, float] | None = _setting(None, Span(_R))
    n_range: tuple[float, float] | None = _setting(None, Span(_EXPONENT))
    N_range: tuple[float, float] | None = _setting(None, Span(Number(3, 5000, whole=True)))
    m_range: tuple[float, float] | None = _setting(None, Span(Number(1, 7, whole=True)))
    scale_range: tuple[float, float] | None = _setting(None, Span(_SCALE))
    first: str = _setting("", Text())
    second: str = _setting("", Text())
    test: str = _setting("mayer", Choice(TEST_CHOICES))
    show: str = _setting("p", Choice(QUANTITIES))

    # The design.
    order: tuple[str, ...] = _setting((), Several(Text()))  # of the groups
    compare: str = _setting("auto", Choice(("auto", *COMPARISONS)))
    against: str = _setting("", Text())  # a column of numbers, in place of the groups
    adjust: tuple[str, ...] = _setting((), Several(Text()))
    paired: bool = _setting(True, Flag())  # where the same persons are in the groups
    average: bool = _setting(False, Flag())  # a person's recordings within a group

    # Survival.
    endpoint: str = _setting("all", Choice(ENDPOINTS))  # where the causes of death are known
    split: str = _setting("median", Choice(SPLITS))
    percentile: int = _setting(50, Number(1, 99, whole=True))
    cutoff: float | None = _setting(None, Number(-1e9, 1e9, none_as="median"))
    box_cox: bool = _setting(True, Flag())
    covariates: tuple[str, ...] = _setting((), Several(Text()))
    adjust_grid: bool = _setting(False, Flag())  # the covariates apply to a search too

    # The question that the stress test asks again.
    stress: str = _setting("auto", Choice(("auto", *STRESSED)))

    # One recording.
    recording: str = _setting("", Text())
    hours: tuple[float, float] | None = _setting(None, Span(Number(0, 1e6)))
    template: int | None = _setting(None, Number(1, 2_000_000, whole=True, none_as="auto"))

    # Compare measures and Robustness.
    by: str = _setting("", Text())
    shuffled: bool = _setting(False, Flag())
    fault: str = _setting("gap", Choice(FAULTS))
    beside: tuple[str, ...] = _setting(("sampen", "sdnn", "rmssd", "pnn50"), Several(Choice(MEASURES)))
    all_windows: bool = _setting(False, Flag())
    corrected_first: bool = _setting(False, Flag())

    # The tabs that are not at their default, each as its name in a link and its value. The pages declare them.
    tabs: frozenset[tuple[str, str]] = frozenset()

    def changed(self, **changes: Any) -> "Settings":
        """A checked copy. A new unit of r brings its own r, unless one is given."""
        checked = {name: KINDS[name].check(value) for name, value in changes.items()}
        scale = scale_of("r", checked.get("r_unit", self.r_unit))
        if scale != scale_of("r", self.r_unit):
            checked = {"r": scale.default, "r_f": None, "r_range": None} | checked
        return replace(self, **checked)

    @property
    def parameters(self) -> dict[str, Any]:
        """The arguments of `entropy`."""
        names = ("measure", "r_unit", "r", "n", "r_f", "n_f", "c", "m", "N", "scale")
        return {name: getattr(self, name) for name in names}

    @property
    def averages_windows(self) -> bool:
        """Whether a recording's value is the mean over several windows."""
        return self.windows > 1 and self.N is not None and not 0 < self.part <= self.windows

    def value_of(self, parameter: str) -> float | None:
        value: float | None = getattr(self, parameter)
        return self.r if parameter == "r_f" and value is None else value

    def span_of(self, parameter: str) -> tuple[float, float]:
        return getattr(self, range_setting(parameter)) or scale_of(parameter, self.r_unit).shown


KINDS: dict[str, Kind] = {setting.name: setting.metadata["kind"] for setting in fields(Settings) if setting.metadata}


def range_setting(parameter: str) -> str:
    """The field that holds a parameter's range on an axis. r_f shares r's, and n_f shares n's."""
    return f"{parameter.removesuffix('_f')}_range"
