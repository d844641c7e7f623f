"""What the files' names suggest of groups and persons, and the buttons that accept it."""

from collections import Counter
from typing import Literal

import pandas as pd
import streamlit as st

from hrv_core._base import counted, listed
from hrv_core._datasets import Dataset
from hrv_core._subjects import Proposal, natural_order
from hrv_ui.frame import datasets
from hrv_ui.frame.text import plain


def _sentence(proposal: Proposal) -> str:
    sizes = Counter(filter(None, proposal.groups.values()))
    groups = listed([f"{group} ({sizes[group]:,})" for group in natural_order(list(sizes)) or sizes], 6)
    if not proposal.persons:
        return f"The file names suggest the groups {groups}."
    persons = list(dict.fromkeys(filter(None, proposal.persons.values())))
    who = f"the same {counted(len(persons), 'person')}: {listed(persons)}"
    if proposal.is_of_occasions:
        return f"The file names suggest the groups {groups}, of {who}."
    return f"The file names suggest the groups {groups}. Are these {who}, or only numbered alike?"


def draw(dataset: Dataset, with_table: bool) -> None:
    proposal = dataset.open_proposal
    if proposal is None or datasets.opened():
        return

    def accept(with_persons: bool) -> None:
        datasets.put_amended(dataset.accepting(proposal, with_persons))

    with st.container(border=True):
        st.markdown(f":blue[:material/lightbulb:] {plain(_sentence(proposal))}")
        with st.container(horizontal=True):
            if proposal.persons:
                kind: Literal["primary", "secondary"] = "primary" if proposal.is_of_occasions else "secondary"
                st.button("Use these groups and persons", type=kind, on_click=accept, args=(True,))
                st.button("They are different persons", on_click=accept, args=(False,))
            else:
                st.button("Use these groups", type="primary", on_click=accept, args=(False,))
            st.button("Ignore the names", type="tertiary", on_click=lambda: datasets.amend(declined=proposal))
        if with_table:
            rows = pd.DataFrame({"Recording": list(proposal.groups), "Group": list(proposal.groups.values())})
            if proposal.persons:
                rows["Person"] = list(proposal.persons.values())
            st.dataframe(rows, hide_index=True, height=180)
