"""Starting the server, and how it runs app.py and the pages."""

import runpy
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit import runtime

_INSIDE_APP = "inside_app"


def app_path() -> Path:
    installed = Path(__file__).parents[1] / "_app" / "app.py"
    return installed if installed.is_file() else Path(__file__).parents[2] / "app.py"


def start_server(flags: list[str]) -> None:
    """As `streamlit run` does, which has no function of its own."""
    from streamlit.web import cli

    cli.main(["run", str(app_path()), *flags], prog_name="hrv-explorer")


def has_server() -> bool:
    """AppTest stands a mock in for the runtime, which passes `isinstance`."""
    return runtime.exists() and type(runtime.get_instance()) is runtime.Runtime


def hold_scripts(scripts: Iterable[Path]) -> bool:
    """Keep running the scripts as they are now, and return whether that is so.

    Streamlit reads a page when it is first visited, and all of them again once the last visitor has left. A file
    watcher, which a developer may turn on, is left to its work.
    """
    if runtime.exists() and st.get_option("server.fileWatcherType") == "none":
        with suppress(AttributeError):  # AppTest has no real runtime
            cache: Any = runtime.get_instance()._script_cache
            cache.clear = lambda: None
            for script in scripts:
                cache.get_bytecode(str(script))
            return True
    return False


def mark_inside_app() -> None:
    st.session_state[_INSIDE_APP] = True


def require_app() -> None:
    """With pages/ beside app.py, a fresh server runs a deep link's page on its own, with no navigation or sidebar.

    Such a page runs app.py itself, which then runs the page properly.
    """
    if not st.session_state.pop(_INSIDE_APP, False):
        runpy.run_path(str(app_path()))
        st.stop()


def stop_if_superseded() -> None:
    """Streamlit ends a run that a newer one has replaced at its next use of the session state. This draws nothing."""
    st.session_state.get(_INSIDE_APP)
