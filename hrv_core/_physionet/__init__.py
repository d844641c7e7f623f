"""PhysioNet's catalogue, its downloads and their cache on disk."""

from hrv_core._physionet.catalogue import (
    CATALOGUE,
    MAYER_GROUPS,
    MAYER_LEFT_OUT,
    MUSIC,
    PHYSIONET_CITATION,
    Database,
    find_database,
)
from hrv_core._physionet.fetched import Facts, by_cause
from hrv_core._physionet.files import Leads
from hrv_core._physionet.jobs import RANGES_IGNORED, Consent, Download
from hrv_core._physionet.listing import Listing, list_records
from hrv_core._physionet.music import MUSIC_OFFERS
from hrv_core._physionet.music_table import FOLLOW_UP, OUTCOME
from hrv_core._physionet.records import fetch
from hrv_core._physionet.released_reading import released_digests
from hrv_core._physionet.selection import chosen_records, parse_selection, selection_of, selection_text
from hrv_core._physionet.sharee import VASCULAR_EVENT
from hrv_core._physionet.store import cache_folder

__all__ = [
    "CATALOGUE",
    "FOLLOW_UP",
    "MAYER_GROUPS",
    "MAYER_LEFT_OUT",
    "MUSIC",
    "MUSIC_OFFERS",
    "OUTCOME",
    "PHYSIONET_CITATION",
    "RANGES_IGNORED",
    "VASCULAR_EVENT",
    "Consent",
    "Database",
    "Download",
    "Facts",
    "Leads",
    "Listing",
    "by_cause",
    "cache_folder",
    "chosen_records",
    "fetch",
    "find_database",
    "list_records",
    "parse_selection",
    "released_digests",
    "selection_of",
    "selection_text",
]
