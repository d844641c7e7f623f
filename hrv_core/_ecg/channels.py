"""Which of a file's channels are an ECG, by their names."""

import re

from hrv_core._base import InputError, listed
from hrv_core._ecg.lead import Lead, Signal

_ECG = re.compile(r"e[ck]g|э[кх]г|εκγ|ηκγ|心電|心电|심전도|electrocardio|elektrokardio")
_LEAD = re.compile(
    r"((chest )?lead|ableitung|derivation|mod\.?|ml|d)?[ _-]*"
    r"(i{1,3}|av[rlf]|v[1-9]?r?|mcl\d?|c[mcsh][1-6]|mv[1-6]|cm[34]|ml5)"
    r"|(chest )?lead[ _-]*(\d+|[xyz])|chest lead|v[xyz]|d[1-4]|[ae]-?[si]"
)
_OTHER = re.compile(
    r"e[eomg]g|e[dm]a\b|gsr|resp|breath|flow|thor|abd|chest|snor|s[ap]o2|co2|pleth|ppg|bvp|puls|press|\b(a|ni|i)?bp\b"
    r"|\b(art|pap|cvp|icp)\b|acc|gyr|magn|temp|posi|light|sound|audio|pcg|mark|trigg|event|status|annot|batter|activ"
    r"|\b(hrv?|rri?|ibi|bpm)\b|rate(?!d)|qual|\b(fp|af|f|fc|ft|c|cp|t|tp|p|po|o)(z|\d\d?)\b"
)
# A derived channel such as "ECG rate" or "ECG quality" is no ECG.
_DERIVED = re.compile(r"\b(hrv?|rri?|ibi|bpm)\b|rate(?!d)|qual|resp|status|mark")
# These are leads, but more often a recorder only counts its inputs so, and CH7 is then as likely as CH1.
_NUMBERED = re.compile(r"(ch|d)\d")
_MOST_NAMES = 12


def _words(name: str) -> str:
    return name.strip().casefold().replace("_", " ")


def is_ecg_name(name: str) -> bool:
    words = _words(name)
    return bool(_LEAD.fullmatch(words) or (_ECG.search(words) and not _DERIVED.search(words)))


def possible_names(name: str, channels: list[str]) -> list[str]:
    """Those that are named as an ECG or, failing that, those that are not named as anything else."""
    named = list(filter(is_ecg_name, channels))
    if not all(_NUMBERED.fullmatch(_words(each)) for each in named):
        return named
    if unnamed := [each for each in channels if not _OTHER.search(_words(each))]:
        return unnamed
    if not channels:
        raise InputError(f"{name} holds no signal.")
    raise InputError(
        f"{name} has no ECG channel. It has {listed(channels, _MOST_NAMES)}. "
        "If one of those is an ECG, choose it as the column."
    )


def possible_leads(name: str, signal: Signal) -> list[Lead]:
    possible = possible_names(name, [lead.name for lead in signal.leads])
    return [lead for lead in signal.leads if lead.name in possible]


def named_lead(name: str, signal: Signal, wanted: str) -> Lead:
    """By its name, or by its position counted from "1"."""
    for fold in (str.strip, _words):
        for lead in signal.leads:
            if fold(lead.name) == fold(wanted):
                return lead
    if wanted.strip().isdecimal() and len(wanted) < 10 and 0 < int(wanted) <= len(signal.leads):
        return signal.leads[int(wanted) - 1]
    channels = listed([lead.name for lead in signal.leads], _MOST_NAMES)
    raise InputError(f"{name} has no channel {wanted!r}. It has {channels}.")
