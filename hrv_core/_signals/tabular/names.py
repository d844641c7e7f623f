"""What a channel may be called. The line above the samples can be a title with the patient's name in it."""

import re

from hrv_core._ecg import is_ecg_name
from hrv_core._tables import headings

_WORD = re.compile(r"[^\W\d_]+")
_KNOWN = re.compile(
    r"\w{0,3}(e[ckemo]g|ppg)(raw|data|signal|lead|value|[mu]v|[sz])?|ele[ck]tro[ck]ardio\w+|экг|心[電电][図图圖]?|심전도"
    r"|time(stamp)?s?|zeit(stempel)?|temps|tiempo|tempo|date(time)?|elapsed|clock|unix|utc|epoch|sync|phone|sensor|ticks?"
    r"|(milli|micro|nano|[mµun])?(se[ck](onds?|unden?|s)?|volts?)|millis|micros|min(ute)?s?|hrs|hours?|voltage|amplitude"
    r"|samples?|index|idx|n?seq(uence)?|count(er|s)?|number|ch(an(nel)?)?|kanal|canal|lead|ableitung|d[eé]rivation"
    r"|val(ue)?s?|wert|data|signal|raw|filter(ed)?|clean|analog|digital|input|adc|shimmer|cal|bit|formatted|chest|limb"
    r"|iii|av[rlf]|mlii+|mcl|rri|ibi|interval|heart|rate|bpm|peaks?|status|marker|event|trigger|quality|battery|label"
    r"|resp(iration|iratory)?|breath(ing)?|pleth|bvp|pulse|eda|gsr|skin|conductance|resistance|temp(erature)?|spo|sao"
    r"|[an]?i?bp|blood|arterial|pressure|finger|flow|force|acc(el(eration|erometer)?)?|gyro(scope)?|magn?|ambient|dps"
)
_IDENTITY = re.compile(r"name|patient|subject|proband|birth|\bdob\b|geburt|naissance|nacimiento|\bnom", re.IGNORECASE)
_DATE = re.compile(r"\d{1,4}[./-]\d\d?[./-]\d{1,4}|\d{6,}|\b(19|20)\d\d\b(?! ?hz)", re.IGNORECASE)
_UNIT = re.compile(r"[\[(] ?([mµμun]?V|mmHg) ?[\])]|[ _]([mµμun]V)$")


def _words(text: str) -> list[str]:
    return _WORD.findall(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text))


def _is_known(word: str) -> bool:
    return (len(word) < 3 and word.replace("µ", "u").isascii()) or bool(_KNOWN.fullmatch(word.lower()))


def names_identity(text: str) -> bool:
    return bool(_IDENTITY.search(text))


def names_channel(cell: str) -> bool:
    """Whether it shows its line to be one of headings."""
    words = _words(cell)
    if is_ecg_name(cell) or headings.names_time(cell):
        return True
    return bool(words) and all(map(_is_known, words)) and not _DATE.search(cell)


def private_words(preamble: list[str]) -> set[str]:
    return {word.casefold() for line in preamble if names_identity(line) for word in _words(line[:300])}


def shown_name(heading: str, private: set[str], is_alone: bool = False) -> str:
    """The heading or, if it may name a person, only its words that name a channel."""
    heading = " ".join(heading.strip("\"' #%\r").split())
    words = _words(heading)
    unknown = [word for word in words if not _is_known(word)]
    is_private = any(word.casefold() in private for word in unknown) or _DATE.search(heading)
    if len(heading) <= 60 and len(unknown) < (1 if is_alone else 2) and not is_private and not names_identity(heading):
        return heading
    return " ".join(word for word in words if _KNOWN.fullmatch(word.lower()))[:60]


def unit_in(heading: str) -> str:
    match = _UNIT.search(heading)
    return match[1] or match[2] if match else ""


def distinct(names: list[str]) -> list[str]:
    """A column with no name, or with an earlier one's, is told by its position."""
    taken: list[str] = []
    for position, name in enumerate(names, 1):
        taken.append(f"{name} ({position})" if name in taken else name or f"column {position}")
    return taken
