"""Which annotations of EDF+ name a beat. The format has no words of its own for that, so these are programs' words."""

import re
from functools import lru_cache

import numpy as np

from hrv_core._base import Ints
from hrv_core._intervals import BEAT_CODES

NO_BEAT, UNLABELLED, NORMAL, CONDUCTED_OTHERWISE, ECTOPIC = range(5)

_LETTERS = dict.fromkeys(BEAT_CODES, ECTOPIC) | {"N": NORMAL, "R": UNLABELLED}
_LETTERS |= dict.fromkeys("LB/Q", CONDUCTED_OTHERWISE)
_WORDS = (
    (UNLABELLED, r"(ecg |ekg )?(qrs( complex| peak| onset)?|r ?(peak|wave|top|onset|spike)|(heart ?)?beat)"),
    (NORMAL, r"(normal|sinus|normal sinus)( beat| qrs)?"),
    (CONDUCTED_OTHERWISE, r".*\b(bundle branch block|paced|unclassifi\w+|unknown) beat|[lr]bbb|paced"),
    (ECTOPIC, r"pvc|pac|vpc|apc|s?ve[sb]|.*\b(premature|ectopic|escape|fusion|\w*ventricular)\b.*\b(beat|contraction)"),
)


@lru_cache(256)
def _kind(text: str) -> int:
    if text in _LETTERS:
        return _LETTERS[text]
    words = re.sub(r"[-_ ]+", " ", text.lower())
    return next((kind for kind, pattern in _WORDS if re.fullmatch(pattern, words)), NO_BEAT)


def kind_of_beat(text: bytes) -> int:
    """After a letter may come a note, and after @@ the channel."""
    words = text[:80].decode("latin-1").partition("@@")[0].strip()
    return _kind(words.partition(" (")[0])


def could_be_all(kinds: Ints) -> bool:
    """Whether these are more than the ectopic beats alone."""
    return bool(np.mean(kinds == ECTOPIC) < 0.9)
