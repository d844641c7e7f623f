"""Stands for `scipy.special`, and imports it on first use. A command that only measures never does."""

from typing import Any

from hrv_core._base import one_at_a_time


def __getattr__(name: str) -> Any:
    if name.startswith("_"):  # Python and its tools ask every module for some of these
        raise AttributeError(name)
    with one_at_a_time:
        from scipy import special

    globals()[name] = getattr(special, name)
    return globals()[name]
