"""The Data page's choice of PhysioNet databases and records."""

import streamlit as st

from hrv_core._base import InputError
from hrv_core._physionet import (
    CATALOGUE,
    PHYSIONET_CITATION,
    Database,
    find_database,
    list_records,
    parse_selection,
    selection_text,
)
from hrv_core._settings import Settings
from hrv_ui.frame import download_button, explained, plain


def _records(database: Database, before: list[str]) -> list[str]:
    """The records that the user picks. None means the whole database."""
    try:
        names = list_records(database, network=False)
    except InputError:
        if not st.button(plain(f"Choose single records of {database.name}"), help="Fetches the list of its records."):
            return []
        with st.spinner("Fetching the list…"):
            names = list_records(database)
    chosen = [name for name in before if name in names]
    return st.multiselect(plain(f"Records of {database.name}"), names, chosen, placeholder=f"All {len(names):,}")


def draw(settings: Settings) -> None:
    st.write("The groups of Mayer et al. 2014: 111 healthy, 29 heart failure and 48 arrhythmia recordings, 25 MB.")
    download_button("Load Mayer's groups", cohort="mayer")

    before = parse_selection(settings.records) if settings.cohort == "physionet" else {}
    names = st.multiselect(
        "Or choose databases",
        list(dict.fromkeys([*CATALOGUE, *(database.name for database in before)])),
        list(dict.fromkeys(database.name for database in before)),
        accept_new_options=True,
        placeholder="Choose, or type the name of another, such as ltafdb/1.0.0",
        help="Any open database with beat annotations will do. Each database becomes a group.",
    )
    selection = []
    for name in names:
        with explained():
            database = next((known for known in before if known.name == name), None) or find_database(name)
            st.caption(plain(f"{database.title}. {database.about}"))
            if database.name not in CATALOGUE:
                label = plain(f"Beat annotations of {database.name}")
                hint = "The first that it lists, or an extension such as qrs"
                database = find_database(database.folder, st.text_input(label, database.annotator, placeholder=hint))
            records = _records(database, before.get(database, []))
            selection.append(selection_text(database, records))
    if selection:
        download_button("Load the selection", cohort="physionet", records=selection)

    with st.expander("The databases, and how to cite them"):
        for database in CATALOGUE.values():
            st.markdown(f"**{database.name}**: {database.about}  \n:small[Cite: {database.citation}]")
        st.caption(f"With any of them, also cite {PHYSIONET_CITATION}")
