"""Finds the file that holds a record's beats.

What ANNOTATORS says of each annotator only sets the order in which they are tried. Their content decides.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import partial
from pathlib import PurePosixPath

from hrv_core._base import InputError, QuestionError, listed
from hrv_core._files import NoBeatsError, read_header
from hrv_core._physionet import plain
from hrv_core._physionet.catalogue import Database, is_annotator
from hrv_core._physionet.errors import BeatlessError, MissingError, OfflineError
from hrv_core._physionet.files import Files, Visit, lines_of_list
from hrv_core._physionet.loaded import Loaded, from_annotations

NONE_FOUND = "No beat annotations were found for it. If it has some, name their annotator."

_USUAL = ("atr", "qrs", "ecg", "txt", "csv")  # tried where the database's files are not known
_NO_ANNOTATIONS = re.compile(r"hea-?|dat|d\d|xws|mat|[eb]df|wav|png|jpe?g|gif|pdf|s?html?|json|xml|zip|gz|bak|.*-")
_OF_BEATS = re.compile(r"beat|qrs|\br[- ]?(peak|wave)")
_OF_OTHER_THINGS = re.compile(r"rhythm|apno?ea|sleep|breath|respir|\bst\b|episode|event|quality|alarm")
_UNREVIEWED = re.compile(r"\b(un|non|not (been |manually )*)-? ?(audit|correct|review|verif|check|edit)")
_REVIEWED = re.compile(r"reference|manual|corrected|audited|reviewed|verified|checked|edited|expert|cardiologist")
_AUTOMATIC = re.compile(r"automat|machine|detector|algorithm")
_LONG_ENOUGH_S = 600  # to be the whole record, where its header gives no length


@dataclass(frozen=True)
class _Annotator:
    name: str
    about: str = ""

    def rank(self) -> int:
        """Lower is better: reviewed beats first. WFDB reserves the name atr for those."""
        about = self.about.lower()
        if _OF_OTHER_THINGS.search(about) and not _OF_BEATS.search(about):
            return 3
        if _UNREVIEWED.search(about):
            return 2
        if _REVIEWED.search(about):
            return 0
        if _AUTOMATIC.search(about):
            return 2
        return 0 if self.name == "atr" else 1

    def __str__(self) -> str:
        return f".{self.name} ({self.about})" if self.about else f".{self.name}"


def _read_list(name: str, visit: Visit) -> list[_Annotator]:
    try:
        lines = [line.split() for line in lines_of_list(visit, name)]
    except (MissingError, OfflineError):
        return []
    found = [_Annotator(words[0].lstrip("."), " ".join(words[1:])[:100]) for words in lines]
    return [annotator for annotator in found if is_annotator(annotator.name)]


def _listed(files: Files, database: Database, record: str) -> list[_Annotator]:
    """By the ANNOTATORS of every folder from the database's top down to the record."""
    top, found = replace(database, subfolder=""), dict[str, _Annotator]()
    for folder in reversed(PurePosixPath(database.subfolder, record).parents):
        name = str(folder / "ANNOTATORS")
        for annotator in files.once.get((top.root, name), partial(files.visit, top, partial(_read_list, name))):
            found[annotator.name] = annotator
    return list(found.values())


def _covered_s(loaded: Loaded) -> float:
    return loaded.entries[0].duration_s - loaded.entries[0].gaps_s


class _Search:
    """Through one record's annotators."""

    def __init__(self, visit: Visit, record: str) -> None:
        self._visit, self._record, self._name = visit, record, f"{visit.database.label}/{record}"
        self.header = visit.find(f"{record}.hea")
        self._duration_s = read_header(self._name, self.header).duration_s if self.header is not None else 0.0
        self.tried: list[_Annotator] = []
        self.found: list[Loaded] = []
        self.beatless: list[str] = []
        self.damaged: dict[str, InputError] = {}
        self.unseen: dict[str, OfflineError] = {}

    def read(self, extension: str) -> Loaded:
        try:
            return from_annotations(self._name, self._visit.get(f"{self._record}.{extension}"), self.header)
        except QuestionError:
            raise InputError(f"Its header {self._record}.hea is missing, and with it the sampling rate.") from None

    def look_at(self, annotator: _Annotator) -> None:
        self.tried.append(annotator)
        try:
            loaded = self.read(annotator.name)
        except MissingError:
            return
        except OfflineError as error:
            self.unseen[f".{annotator.name}"] = error
        except NoBeatsError as error:
            self.beatless.append(f"Its .{annotator.name} file holds {error.holds}.")
        except InputError as error:
            self._visit.discard(f"{self._record}.{annotator.name}")
            self.damaged[f".{annotator.name}"] = error
        else:
            passed = [f"{name} is not downloaded" for name in self.unseen]
            passed += [f"{name} is damaged" for name in self.damaged]
            said = ((self._name, f"The beats are from .{annotator.name}, since {listed(passed)}."),) if passed else ()
            if annotator.rank() == 0:  # then they were found normal
                loaded = replace(loaded, has_one_label=False)
            self.found.append(
                replace(loaded, annotator=str(annotator), remarks=loaded.remarks + said, is_stopgap=bool(passed))
            )

    def look_through(self, annotators: list[_Annotator]) -> None:
        """Until one has the beats of most of the record. Others mark a few chosen beats, as in qtdb."""
        for annotator in annotators:
            self.look_at(annotator)
            without_length_s = _LONG_ENOUGH_S if len(self.tried) > 1 else 0  # the first listed is trusted
            if self.found and _covered_s(self.found[-1]) >= (self._duration_s / 2 or without_length_s):
                return

    def best(self) -> Loaded:
        most = max(map(_covered_s, self.found))
        return next(loaded for loaded in self.found if _covered_s(loaded) >= most / 2)

    def failure(self) -> Exception:
        if self.damaged:
            return next(iter(self.damaged.values()))
        if self.unseen:
            lacks = [f"Its beats may be in {listed(list(self.unseen))}."] if self.beatless else []
            return OfflineError(" ".join([*self.beatless, *lacks, str(next(iter(self.unseen.values())))]))
        if self.beatless:
            return BeatlessError(" ".join([*self.beatless[:3], "No other file with its beats was found."]))
        if self.header is not None:
            return BeatlessError(NONE_FOUND)
        return MissingError(f"{self._visit.database.folder} has no such record.")


def _with_reviewed(loaded: Loaded, annotators: list[_Annotator], search: _Search) -> Loaded:
    """The first annotator is the default, so one that may be better is only named."""
    untried = [annotator for annotator in annotators if annotator.rank() == 0 and annotator not in search.tried]
    if untried and search.tried[-1].rank() > 0:
        return replace(loaded, reviewed=untried[0].name)
    return loaded


def _of_named_annotator(visit: Visit, record: str) -> Loaded:
    annotator = visit.database.annotator
    try:
        return _Search(visit, record).read(annotator)
    except NoBeatsError as error:
        advice = "Leave the annotator out to have one with beats chosen."
        raise BeatlessError(f"Its .{annotator} file holds {error.holds}. {advice}") from None


def read_record(files: Files, record: str, records: Collection[str], visit: Visit) -> Loaded:
    """From the annotator that was named, or else the first that has beats, or else a file of text."""
    database = visit.database
    if plain.is_plain(record):
        return plain.read_plain(visit, record, record, records)
    if database.annotator in ("txt", "csv", "tsv"):
        return plain.read_plain(visit, record, f"{record}.{database.annotator}", records)
    if database.annotator:
        return _of_named_annotator(visit, record)
    if plain.is_document(record):
        return Loaded()

    search = _Search(visit, record)
    annotators = _listed(files, database, record)
    search.look_through(annotators[:1] + sorted(annotators[1:], key=_Annotator.rank))
    if search.found:
        return _with_reviewed(search.best(), annotators, search)
    if search.damaged or search.unseen:
        raise search.failure()

    tried = {annotator.name for annotator in annotators}
    extensions = files.extensions(database, record)
    extensions = [name for name in (_USUAL if extensions is None else extensions) if is_annotator(name)]
    texts = [name for name in extensions if name.lower() in plain.EXTENSIONS]
    unlisted = [name for name in extensions if name not in {*tried, *texts} and not _NO_ANNOTATIONS.fullmatch(name)]
    search.look_through(sorted(map(_Annotator, unlisted), key=_Annotator.rank))
    if search.found:
        return search.best()
    for extension in texts:
        try:
            return plain.read_plain(visit, record, f"{record}.{extension}", records)
        except MissingError:
            continue
        except InputError:
            if search.header is None:  # beside a header, it is more likely a note
                raise
            visit.discard(f"{record}.{extension}")
    raise search.failure()
