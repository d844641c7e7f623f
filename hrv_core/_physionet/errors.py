"""Why a file or a record could not be had."""

from hrv_core._base import InputError


class DownloadError(Exception):
    """One file could not be had. The message says why."""


class PassingError(DownloadError):
    """Worth another try."""


class MissingError(DownloadError):
    """The server has no such file."""


class RefusedError(MissingError):
    """The server withholds the file. That is also how some object stores say that there is none."""


class OfflineError(DownloadError):
    """Nothing more can be had from the server for now."""


class BeatlessError(InputError):
    """A record's files are whole and hold no beats, so another download would not help."""


class UndetectableError(BeatlessError):
    """No beats can be found in its ECG either."""
