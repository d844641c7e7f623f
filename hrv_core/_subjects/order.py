"""The order that a reader expects of groups: pre before post, class I before class II."""

import re
from collections.abc import Sequence

# Each row is one scale, from its first step to its last. Words for one step are joined by |.
_OCCASIONS = (
    "pre|before|baseline|base|bl|basal|vor|vorher|avant|antes|prima "
    "during|on|treatment|mid|intra post|after|nach|nachher|apres|après|despues|después|depois|dopo followup|fu",
    "rest|resting|ruhe|repos|baseline task|stress|exercise|load|test recovery|rec",
    "supine|lying|sup|liegen sitting|seated|sit|sitzen tilt standing|stand|upright|stehen",
    "morning|am noon afternoon evening|pm",
    "day|awake|wake night|asleep|sleep",
    "off on",
)
_GRADES = ("none|no|healthy|control|controls|normal mild|low|young moderate|medium|middle severe|high|old|elderly",)
_NUMBERED_OCCASION = re.compile(r"(t|v|d|w|m|s|tp|time|visit|day|week|wk|month|session|ses|run|trial) ?\d+")
_ROMAN = {numeral: k for k, numeral in enumerate(("i", "ii", "iii", "iv", "v", "vi"), 1)}


def _steps(scale: str) -> dict[str, int]:
    return {word: k for k, step in enumerate(scale.split()) for word in step.split("|")}


_SCALES = [_steps(scale) for scale in (*_OCCASIONS, *_GRADES)]
_OCCASION_WORDS = {word for scale in _OCCASIONS for word in _steps(scale)}


def names_occasion(text: str) -> bool:
    """Whether this says when or how someone was recorded, and not who they are."""
    text = text.casefold()
    words = _words(text)
    return bool(words and words[0] in _OCCASION_WORDS) or bool(_NUMBERED_OCCASION.fullmatch(" ".join(words)))


def _words(group: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"follow[\W_]up", "followup", group.casefold()))


def _on_scale(words: list[str], scale: dict[str, int]) -> tuple[int, ...] | None:
    """The step, and then any numbers: post 10 comes before post 30."""
    steps = [scale[word] for word in words if word in scale]
    if not steps:
        return None
    return steps[0], *(int(word) for word in words if word.isdecimal())


def _numbered(groups: Sequence[str]) -> list[tuple[int, ...] | None]:
    """Of names that differ only in a number or a Roman numeral."""
    rests, ranks = set(), []
    for words in map(_words, groups):
        numbers = [int(word) for word in words if word.isdecimal()]
        rest = [word for word in words if not word.isdecimal()]
        if not numbers and rest and rest[-1] in _ROMAN:
            numbers = [_ROMAN[rest.pop()]]
        rests.add(tuple(rest))
        ranks.append(tuple(numbers) or None)
    return ranks if len(rests) == 1 else [None]


def natural_order(groups: Sequence[str]) -> list[str] | None:
    """None if the names show no order."""
    readings = [[_on_scale(_words(group), scale) for group in groups] for scale in _SCALES]
    for ranks in (*readings, _numbered(groups)):
        known = [rank for rank in ranks if rank is not None]
        if len(set(known)) == len(groups):
            return [group for _, group in sorted(zip(known, groups, strict=True))]
    return None
