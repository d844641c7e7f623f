"""What the pages share: navigation, the sidebar, session state, and showing a result."""

from hrv_ui.frame import (
    controls,
    datasets,
    design,
    intake,
    link,
    live,
    navigation,
    page,
    recording,
    searches,
    sidebar,
    state,
    stress,
    studies,
    uploads,
    version,
    visitors,
)
from hrv_ui.frame.page import download_button, explained
from hrv_ui.frame.results import compute, downloads, fold_notes, show, show_all, table
from hrv_ui.frame.text import plain, warn

__all__ = [
    "compute",
    "controls",
    "datasets",
    "design",
    "download_button",
    "downloads",
    "explained",
    "fold_notes",
    "intake",
    "link",
    "live",
    "navigation",
    "page",
    "plain",
    "recording",
    "searches",
    "show",
    "show_all",
    "sidebar",
    "state",
    "stress",
    "studies",
    "table",
    "uploads",
    "version",
    "visitors",
    "warn",
]
