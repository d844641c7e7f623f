"""How today's reading of unchanged files departs from a saved analysis, and the notice that says so."""

from dataclasses import dataclass, field, replace

from hrv_core._base import counted, listed
from hrv_core._settings import Settings

_MOST_NAMES, _MOST_REASONS = 40, 5


@dataclass(frozen=True)
class Differences:
    changed: tuple[str, ...] = ()  # names, each with what became of it
    reasons: tuple[str, ...] = ()  # sentences
    renamed: dict[str, str] = field(default_factory=dict)

    def __add__(self, other: "Differences") -> "Differences":
        return Differences(self.changed + other.changed, self.reasons + other.reasons, self.renamed | other.renamed)

    @property
    def notice(self) -> tuple[str, ...]:
        lines = []
        if self.changed:
            lines.append(
                "The numbers may differ from those of the saved analysis. Its files are unchanged, but this version "
                f"reads them differently: {listed(self.changed, _MOST_NAMES)}."
            )
        reasons = list(dict.fromkeys(self.reasons))
        lines += reasons[:_MOST_REASONS]
        if len(reasons) > _MOST_REASONS:
            lines.append(f"And {counted(len(reasons) - _MOST_REASONS, 'more remark')} on how the files are read.")
        return tuple(lines)

    def in_settings(self, settings: Settings) -> Settings:
        recording = self.renamed.get(settings.recording, settings.recording)
        return replace(
            settings, recording=recording, pair=tuple(self.renamed.get(name, name) for name in settings.pair)
        )
