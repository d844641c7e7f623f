"""The declared views as Streamlit's pages, and which of them is open."""

from typing import Any

import streamlit as st

from hrv_core._views import VIEWS, Results, View
from hrv_ui import _internals
from hrv_ui.frame import state


def _script(address: str) -> str:
    return f"pages/{address}.py"


def draw() -> Any:
    """Returns the page to `run`."""
    pages = [st.Page(_script(view.address), title=view.title) for view in VIEWS.values()]
    page = st.navigation(pages, position="top")
    st.session_state["address"] = page.url_path or next(iter(VIEWS))  # the first page is at /
    return page


def run(page: Any) -> None:
    _internals.mark_inside_app()
    page.run()


def open_view() -> View:
    return VIEWS[st.session_state["address"]]


def open_results() -> Results:
    """Those of the open page, at its chosen tab."""
    return open_view().results(state.settings())


def link_to(address: str, label: str) -> None:
    st.page_link(_script(address), label=label, icon=":material/arrow_forward:")


def go_to(address: str) -> None:
    st.switch_page(_script(address))
