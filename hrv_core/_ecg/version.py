"""The detector's version, which can be had without its slow imports."""

from importlib import metadata

_VERSION = 1  # goes up with any change that moves a beat


def detector_version() -> str:
    return f"{_VERSION} on SleepECG {metadata.version('sleepecg')}"
