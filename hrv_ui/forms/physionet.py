"""The Data page's choice of PhysioNet databases and records."""

import streamlit as st

from hrv_core._base import InputError
from hrv_core._physionet import (
    CATALOGUE,
    MUSIC,
    PHYSIONET_CITATION,
    Database,
    Listing,
    by_cause,
    find_database,
    list_records,
    parse_selection,
    selection_text,
)
from hrv_core._settings import Settings
from hrv_ui.frame import download_button, downloading, explained, plain, warn

_MOST_LISTED = 20_000


def _cached_listing(database: Database) -> Listing:
    try:
        return list_records(database, network=False, most=_MOST_LISTED)
    except InputError:
        return Listing()


def _records(database: Database, before: list[str]) -> list[str]:
    """The records that the user picks. None means the whole database."""
    listing = _cached_listing(database)
    label = plain(f"Choose single records of {database.label}")
    if listing.records and listing.failures:
        label = plain(f"List the other records of {database.label}")
    if (listing.failures or not listing.records) and st.button(label, help="Fetches the list of its records."):
        with st.spinner("Fetching the list…"):
            listing = list_records(database, most=_MOST_LISTED)
        warn(by_cause(listing.failures.items()))
    names = list(dict.fromkeys([*listing.records, *before]))
    if not names:
        return []
    is_whole = listing.records and not listing.failures and not listing.is_cut_short
    everything = f"All {len(listing.records):,}" if is_whole else "All"
    return st.multiselect(plain(f"Records of {database.label}"), names, before, placeholder=everything)


def _with_annotator(database: Database) -> Database:
    if database.label in CATALOGUE or database.is_music:
        st.caption(plain(f"{database.title}. {database.about}"))
        return database
    annotator = st.text_input(
        plain(f"Beat annotations of {database.label}"),
        database.annotator,
        placeholder="The first that holds beats. Or type an extension such as qrs",
    )
    return database if annotator == database.annotator else find_database(database.folder, annotator)


def draw(settings: Settings) -> None:
    st.write("The groups of Mayer et al. 2014: 111 healthy, 29 heart failure and 48 arrhythmia recordings, 25 MB.")
    download_button("Load Mayer's groups", cohort="mayer")

    st.write(f"MUSIC, for Survival: {MUSIC.about} Their beats are found in a slice of each Holter's ECG.")
    downloading.music_buttons("form")

    before = parse_selection(settings.records) if settings.cohort == "physionet" else {}
    names = st.multiselect(
        "Or choose databases",
        list(dict.fromkeys([*CATALOGUE, *(database.label for database in before)])),
        list(dict.fromkeys(database.label for database in before)),
        accept_new_options=True,
        placeholder="Choose, or type the name of another, such as ltafdb/1.0.0",
        help="Any open database with beat annotations, plain RR files or an ECG will do, or one of its folders, such "
        "as meditation/1.0.0/data. Each becomes a group. An ECG is downloaded only once you have seen its size.",
    )
    selection, folders = [], set()
    for name in names:
        with explained():
            database = next((known for known in before if known.label == name), None) or find_database(name)
            if database.folder in folders:
                raise InputError(f"{database.label} is chosen twice. Remove one.")
            folders.add(database.folder)
            picked, database = before.get(database, []), _with_annotator(database)
            selection.append(selection_text(database, _records(database, picked)))
    if selection:
        download_button("Load the selection", cohort="physionet", records=selection)

    with st.expander("The databases, and how to cite them"):
        for database in (*CATALOGUE.values(), MUSIC):
            st.markdown(f"**{database.label}**: {database.about}  \n:small[Cite: {database.citation}]")
        st.caption(f"With any of them, also cite {PHYSIONET_CITATION}")
