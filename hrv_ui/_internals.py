"""Every use of what Streamlit and Starlette do not promise. Each has a test that fails when they change it.

The server's start and the first message go through here, so this module must stay quick to import.
"""

import json
import runpy
from pathlib import Path
from string import Template

import streamlit as st

# The parts of Streamlit's page that static/page.html styles or looks up.
SELECTORS = {
    "main": '[data-testid="stMainBlockContainer"]',
    "sidebar_header": '[data-testid="stSidebarHeader"]',
    "sidebar_stack": '[data-testid="stSidebarUserContent"] [data-testid="stVerticalBlock"]',
    "caption": '[data-testid="stCaptionContainer"]',
    "row": '[data-testid="stMain"] [data-testid="stHorizontalBlock"]',
    "selectbox": ".stSelectbox",
    "multiselect": ".stMultiSelect",
    "slider": "div > .stSlider",
    "choices": '[data-testid="stMain"] [data-testid="stButtonGroup"] [role="radiogroup"]',
    "element": '[data-testid="stElementContainer"]',
    "markdown": '[data-testid="stMarkdown"]',
    "chart": '[data-testid="stPlotlyChart"]',
    "plot": ".js-plotly-plot",
    "open_sidebar": '[data-testid="stExpandSidebarButton"]',
}

_PLOTLY_SCRIPT = "static/static/js/PlotlyChart.*.js"
_PREFETCH = Template("""<script>
for (const name of $names) {
  import(new URL(name, document.querySelector("script[type=module][src]").src)).catch(() => {});
}
</script>""")
_INSIDE_APP = "inside_app"


def _app_path() -> Path:
    installed = Path(__file__).parent / "_app" / "app.py"
    return installed if installed.is_file() else Path(__file__).parents[1] / "app.py"


def start_server(flags: list[str]) -> None:
    """As `streamlit run` does, which has no function of its own."""
    from streamlit.web import cli

    cli.main(["run", str(_app_path()), *flags], prog_name="hrv-explorer")


def keep_uploads_in_memory(most_bytes: int) -> None:
    """The server would pass an upload of over 1 MB through a temporary file."""
    from starlette.formparsers import MultiPartParser

    MultiPartParser.spool_max_size = most_bytes


def page_setup(figure_script: str) -> str:
    """The styles and the script of every page. The script wraps `Plotly.react`, with which Streamlit draws."""
    template = Template((Path(__file__).parent / "static" / "page.html").read_text("utf-8"))
    return template.substitute(SELECTORS, figure_script=figure_script)


def prefetch_plotly() -> None:
    """Streamlit asks for Plotly's 5 MB of code only when the first chart arrives. Until then the browser is idle."""
    names = [path.name for path in Path(st.__file__).parent.glob(_PLOTLY_SCRIPT)]
    st.html(_PREFETCH.substitute(names=json.dumps(names)), unsafe_allow_javascript=True)


def mark_inside_app() -> None:
    st.session_state[_INSIDE_APP] = True


def require_app() -> None:
    """With pages/ beside app.py, a fresh server runs a deep link's page on its own, with no navigation or sidebar.

    Such a page runs app.py itself, which then runs the page properly.
    """
    if not st.session_state.pop(_INSIDE_APP, False):
        runpy.run_path(str(_app_path()))
        st.stop()


def stop_if_superseded() -> None:
    """Streamlit ends a run that a newer one has replaced at its next use of the session state. This draws nothing."""
    st.session_state.get(_INSIDE_APP)
