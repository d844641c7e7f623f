"""What a column's heading says about its content."""

import re

_INTERVAL = re.compile(
    r"\b(r ?r ?[is]?|r to r|rtor|n ?ni?|ibis?|p ?pi?|rrdata|tachogram\w*|inter ?beat|heart period)\b|int?erval"
)
_HEART_RATE = re.compile(r"\b(hr|bpm|heart ?rates?|pulse?|beats (per )?min\w*|herzfrequenz)\b")
_OTHER = re.compile(
    r"\b(err\w*|quality|confidence|flag\w*|outlier\w*|blocker|contact|status|valid|count|sys\w*|dia\w*|mm ?hg|bp|sbp"
    r"|dbp|pressure|psd|freq\w*|sd\w*|std|rmssd|pnn\d*|mean|avg|average|median|max|diff\w*|delta|ratio|resp\w*|breath\w*"
    r"|spo|temp|temperature|speed|power|watts|cadence|altitude|elevation|distance|lat\w*|lon|longitude|ecg|ekg|ppg|bvp"
    r"|eda|gsr|acc\w*|[mu]v|amp\w*|qtc?|qrs|pr|st|age|weight|height|follow\w*|days|calories|steps)\b"
)
_TIME = re.compile(r"\b(t|time\w*|elapsed|since|zeit\w*|temps|tiempo|tempo|date\w*|clock|onset|offset)\b")
_BEAT = re.compile(r"\b(r ?peaks?|peaks?|beats?|r ?waves?|r ?times?|qrs|samples?)\b")
_SUBJECT = re.compile(
    r"((subject|subj|participant|patient|record|recording|person|animal)( (id|no|name|code))?|id|pid)"
)
_FLAG = re.compile(r"\b(flag\w*|annot\w*|beat type|type|label\w*|ectopic|artifact|artefact|outlier|blocker)\b")
_UNITS = {
    "ms": r"ms|msecs?|millis|milli ?se[ck]\w*",
    "s": r"s|secs?|se[ck][ou]nd\w*",
    "us": r"us|µs|μs|micro ?se[ck]\w*",
    "min": r"mins?|minutes?",
    "samples": r"samples|idx|index|indices",
}


def _words(heading: str) -> str:
    """Lower case words, however they were joined: RRInterval, rr_ms and RR-interval[ms] alike."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", heading[:200])
    return " ".join(re.findall(r"[^\W\d_]+", spaced.lower()))


def names_other(heading: str) -> bool:
    """Whether it names something that is neither intervals nor beat times."""
    words = _words(heading)
    if words in ("qrs", "qrs time"):
        return False
    in_time = unit_named(heading) in ("ms", "s") and _INTERVAL.search(words)
    return bool(_OTHER.search(words) or (_HEART_RATE.search(words) and not (in_time or "interval" in words)))


def names_intervals(heading: str) -> bool:
    return bool(_INTERVAL.search(_words(heading))) and not names_other(heading)


def names_heart_rate(heading: str) -> bool:
    return bool(_HEART_RATE.search(_words(heading)))


def names_time(heading: str) -> bool:
    return bool(_TIME.search(_words(heading)))


def names_beats(heading: str) -> bool:
    return bool(_BEAT.search(_words(heading)))


def names_subject(heading: str) -> bool:
    return bool(_SUBJECT.fullmatch(_words(heading)))


def names_flag(heading: str) -> bool:
    return bool(_FLAG.search(_words(heading)))


def unit_named(heading: str, alone: bool = False) -> str | None:
    """The unit that ends a heading or stands in its brackets. With `alone`, the heading must be nothing else."""
    bracketed = re.findall(r"[\[(]([^\[\]()]{1,15})[\])]", heading[:200])
    for unit, pattern in _UNITS.items():
        if re.fullmatch(rf"{'' if alone else '(.* )?'}({pattern})", _words(heading)) and not re.search(
            r"\d\W*$", heading
        ):
            return unit
        if not alone and any(re.fullmatch(pattern, text.strip().lower()) for text in bracketed):
            return unit
    return None
