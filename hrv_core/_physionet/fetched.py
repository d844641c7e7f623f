"""What a batch of downloads gave, and how to say it."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from hrv_core._base import counted, listed
from hrv_core._data import Entry
from hrv_core._physionet.catalogue import Database
from hrv_core._physionet.errors import BeatlessError
from hrv_core._physionet.jobs import Download
from hrv_core._physionet.loaded import Loaded

_MOST_ON_SIGNALS = 3


def by_cause(causes: Iterable[tuple[str, str]]) -> list[str]:
    """One line for each cause, from pairs of a name and its cause."""
    names_of: dict[str, list[str]] = {}
    for name, cause in causes:
        names_of.setdefault(cause, []).append(name)
    lines = []
    for cause, names in names_of.items():
        who = ", ".join(names[:5])
        if len(names) > 5:
            who += f" and {len(names) - 5} more"
        lines.append(cause if cause.startswith(f"{who} ") else f"{who}: {cause}")
    return lines


@dataclass(frozen=True)
class Facts:
    """What a database's own table says of a recording."""

    group: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    days: float = math.nan  # of follow-up
    cause: str = ""  # of death


@dataclass
class Fetched:
    """`failures` maps a record, a folder or a database to the cause."""

    recordings: list[tuple[Database, Entry]] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)
    write_error: str = ""
    incomplete: bool = False  # a download could bring more
    annotators: dict[Entry, str] = field(default_factory=dict)  # where one was chosen for the user
    waiting: Download | None = None  # the signals that were not downloaded, for want of consent
    facts: dict[Entry, Facts] = field(default_factory=dict)
    about: list[str] = field(default_factory=list)  # sentences on a database as a whole
    doubts: list[str] = field(default_factory=list)  # likewise
    methods: str = ""  # for a manuscript
    _with_one_label: set[Entry] = field(default_factory=set)
    _reviewed: dict[str, str] = field(default_factory=dict)  # by database
    _remarks: list[tuple[str, str]] = field(default_factory=list)
    _of_signals: list[tuple[str, str]] = field(default_factory=list)
    _passed_over: list[str] = field(default_factory=list)

    @property
    def count(self) -> int:
        return len(self.recordings)

    def add(self, database: Database, name: str, loaded: Loaded) -> None:
        self.recordings += [(database, entry) for entry in loaded.entries]
        (self._of_signals if loaded.is_detected else self._remarks).extend(loaded.remarks)
        self.incomplete |= loaded.is_stopgap
        if loaded.annotator:
            self.annotators[loaded.entries[0]] = loaded.annotator
            if loaded.has_one_label:
                self._with_one_label.add(loaded.entries[0])
        if loaded.reviewed:
            self._reviewed[database.label] = loaded.reviewed
        if not loaded.entries:
            self._passed_over.append(name)

    def fail(self, name: str, error: Exception | str) -> None:
        self.failures[name] = str(error)
        self.incomplete |= not isinstance(error, BeatlessError)

    def problems(self) -> list[str]:
        lines = by_cause(self.failures.items())
        if self.write_error:
            lines.append(self.write_error)
        return lines

    def remarks(self) -> list[str]:
        """What is doubtful about the records that were loaded."""
        return self.doubts + by_cause(self._remarks) + self._on_signals()

    def _on_signals(self) -> list[str]:
        """Each has figures of its own, so hundreds would not merge by cause."""
        lines = by_cause(self._of_signals)
        if len(lines) <= _MOST_ON_SIGNALS:
            return lines
        names = list(dict.fromkeys(name for name, _ in self._of_signals))
        return [
            f"There is a doubt about the ECG of {counted(len(names), 'recording')} ({listed(names)}). First, {lines[0]}"
        ]

    def _on_detection(self) -> list[str]:
        found = [(database, entry.detection) for database, entry in self.recordings if entry.detection]
        if not found:
            return []
        labels = list(dict.fromkeys(database.label for database, _ in found))
        versions = list(dict.fromkeys(detection.detector for _, detection in found))
        whose = "The beats" if len(found) == self.count else f"The beats of {listed(labels)}"
        return [f"{whose} were found in the ECG (detector {listed(versions)}), and are unreviewed."]

    def choices(self) -> list[str]:
        """Which annotators or detector gave the beats, and which files were not taken."""
        taken: dict[str, Counter[str]] = {}
        classifying = set()
        for database, entry in self.recordings:
            if annotator := self.annotators.get(entry):
                taken.setdefault(database.label, Counter())[annotator] += 1
                if entry not in self._with_one_label:
                    classifying.add((database.label, annotator))
        sentences = [*self.about, *self._on_detection()]
        for label, counts in taken.items():
            parts = [f"{annotator} for {counted(count, 'record')}" for annotator, count in counts.most_common()]
            sources = listed(parts, 6) if len(counts) > 1 else next(iter(counts))
            sentences.append(f"The beats of {label} are from {sources}.")
            if detectors := [each.split()[0] for each in counts if (label, each) not in classifying]:
                sentences.append(f"Every beat in {listed(detectors)} is marked normal, ectopic or not.")
            if label in self._reviewed:
                sentences.append(
                    f"It also lists reviewed beats: to load those, name the annotator {self._reviewed[label]}."
                )
        if self._passed_over:
            sentences.append(f"Passed over, as no recording: {listed(self._passed_over, 6)}.")
        return sentences
