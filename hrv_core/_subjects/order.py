"""What the names of groups say: whether they are occasions or kinds of people, and the order that a reader expects."""

import re
from collections.abc import Sequence

from hrv_core._data import Cohort

# Each row is one scale, from its first step to its last. Words for one step are joined by |.
_START = "pre|before|baseline|base|bl|basal|vor|vorher|avant|antes|prima"
_OCCASIONS = (
    f"{_START} during|treatment|mid|intra post|after|nach|nachher|apres|après|despues|después|depois|dopo followup|fu",
    "rest|resting|ruhe|repos|baseline task|stress|exercise|load recovery",
    "supine|lying|sup|liegen sitting|seated|sit|sitzen tilt standing|stand|upright|stehen",
    "morning|am noon afternoon evening|pm",
    "day|awake|wake night|asleep|sleep",
    "off on",
)
_UNTREATED = "none|placebo|sham|healthy|control|controls|normal"
_GRADES = ("low normal high", f"{_UNTREATED} mild|low|young moderate|medium|middle severe|high|old|elderly")
_PEOPLE = re.compile(
    r"(control|patient|case|male|female|boy|girl|athlete|smoker)s?|healthy|sick|ill|ctl|ctrl|con|pat|hc|men|women"
    r"|young|old|elderly|m|f"
)
_MINUTES = {"s|sec|seconds?": 1 / 60, "min|mins|minutes?": 1, "h|hrs?|hours?": 60, "d|days?": 1440}
_MINUTES |= {"w|wks?|weeks?": 10_080, "mo|mos|months?": 43_830, "y|yrs?|years?": 525_960}
# Before a number, these count occasions. S alone more often counts subjects.
_COUNTED = re.compile("t|v|d|w|tp|time|visit|day|week|wk|month|year|session|ses|run|trial")
_ROMAN = {numeral: k for k, numeral in enumerate(("i", "ii", "iii", "iv", "v", "vi"), 1)}

Rank = tuple[float, ...]


def _steps(scale: str) -> dict[str, int]:
    return {word: k for k, step in enumerate(scale.split()) for word in step.split("|")}


_SCALES = [_steps(scale) for scale in (*_OCCASIONS, *_GRADES)]
_OCCASION_WORDS = {word for scale in _OCCASIONS for word in _steps(scale)}


def _words(group: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+(?:[.,]\d+)?", re.sub(r"follow[\W_]up", "followup", group.casefold()))


def _minutes(word: str) -> float | None:
    return next((minutes for unit, minutes in _MINUTES.items() if re.fullmatch(unit, word)), None)


def _numbers(words: list[str]) -> list[float]:
    return [float(word.replace(",", ".")) for word in words if word[0].isdecimal()]


def names_occasion(text: str) -> bool:
    """Whether this says when or how someone was recorded: pre, post1, visit 2, 3months."""
    words = _words(text)
    if len(words) == 2 and words[0][0].isdecimal():
        return _minutes(words[1]) is not None
    if len(words) == 2 and words[1][0].isdecimal() and _COUNTED.fullmatch(words[0]):
        return True
    is_amount = all(word[0].isdecimal() or _minutes(word) for word in words[1:])
    return bool(words) and words[0] in _OCCASION_WORDS and is_amount


def names_people(text: str) -> bool:
    """Whether this is a kind of people, such as controls, whom another group cannot share."""
    return any(_PEOPLE.fullmatch(word) for word in _words(text))


def _amount(words: list[str]) -> Rank:
    """The numbers in a name, and a time in minutes, so that 30 min comes before 2 h."""
    numbers, units = _numbers(words), [minutes for minutes in map(_minutes, words) if minutes]
    return (numbers[0] * units[0],) if len(numbers) == 1 and units else tuple(numbers)


def _on_scale(words: list[str], scale: dict[str, int]) -> Rank | None:
    steps = [scale[word] for word in words if word in scale]
    return (steps[0], *_amount(words)) if steps else None


def _by_amount(names: list[list[str]]) -> list[Rank | None]:
    """Of names that differ only in a number, a time or a Roman numeral. One may be the start, or the untreated."""
    rests: set[tuple[str, ...]] = set()
    ranks: list[Rank | None] = []
    for words in names:
        if len(words) == 1 and words[0] in f"{_START}|{_UNTREATED}".split("|"):
            ranks.append((-1,))
            continue
        rest = [word for word in words if not word[0].isdecimal() and not _minutes(word)]
        amount = _amount(words)
        if not amount and rest and rest[-1] in _ROMAN:
            amount = (_ROMAN[rest.pop()],)
        rests.add(tuple(rest))
        ranks.append(amount or None)
    return ranks if len(rests) == 1 else [None]


def natural_order(groups: Sequence[str]) -> list[str] | None:
    """None if the names show no order."""
    names = [_words(group) for group in groups]
    readings = [[_on_scale(words, scale) for words in names] for scale in _SCALES]
    for ranks in (*readings, _by_amount(names)):
        known = [rank for rank in ranks if rank is not None]
        if len(set(known)) == len(groups):
            return [group for _, group in sorted(zip(known, groups, strict=True))]
    return None


def groups_in_order(cohort: Cohort) -> list[str]:
    """The user's order if there is one, and otherwise the one that the names show."""
    if cohort.order:
        return cohort.groups
    return natural_order(cohort.groups) or cohort.groups
