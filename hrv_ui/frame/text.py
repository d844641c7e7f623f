"""Shows text that may hold users' names as plain text. Nearly every Streamlit element renders Markdown."""

import re
from collections.abc import Iterable, Sequence

import streamlit as st

_JOINER = "\u2060"


def plain(text: str) -> str:
    # Links, emoji and arrows are found after unescaping, so an invisible character has to break them up.
    text = re.sub(
        r":(?=\S)(?!\d)|:(?=\d+:)|(?<=www)\.|@|-(?=[->])|<(?=[-=])|[>~](?==)",
        lambda m: _JOINER + m[0] + _JOINER,
        text,
        flags=re.I,
    )
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(text.split()))


def bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {plain(line)}" for line in lines)


def warn(lines: Sequence[str], most: int = 12) -> None:
    if len(lines) == 1:
        st.warning(plain(lines[0]))
    elif len(lines) > most:
        st.warning(bullets([*lines[:most], f"And {len(lines) - most:,} more."]))
    elif lines:
        st.warning(bullets(lines))
