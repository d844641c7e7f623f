"""The parts of the browser's page that are styled, scripted or fetched ahead."""

import json
from pathlib import Path
from string import Template

import streamlit as st

# The parts of Streamlit's page that the files in static/ style or look up.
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
    "wrapper": '[data-testid="stLayoutWrapper"]',
    "popover": '[data-testid="stPopover"]',
    "markdown": '[data-testid="stMarkdown"]',
    "chart": '[data-testid="stPlotlyChart"]',
    "plot": ".js-plotly-plot",
    "text": ':is([data-testid="stMarkdownContainer"], [data-testid="stCaptionContainer"])',
    "sidebar": '[data-testid="stSidebar"]',
    "thumb": "input[aria-valuetext]",
    "finished": '[data-test-script-state="notRunning"]',
    "open_sidebar": '[data-testid="stExpandSidebarButton"]',
}

_PLOTLY_SCRIPT = "static/static/js/PlotlyChart.*.js"
_PREFETCH = Template("""<script>
for (const name of $names) {
  import(new URL(name, document.querySelector("script[type=module][src]").src)).catch(() => {});
}
</script>""")


def page_setup(figure_script: str) -> str:
    """The styles and the script of every page. The script wraps `Plotly.react`, with which Streamlit draws."""
    folder = Path(__file__).parents[1] / "static"
    live_script = (folder / "live.js").read_text("utf-8")
    live_script += f"window.hrvLive ??= followSliders({json.dumps(SELECTORS)});"
    template = Template((folder / "page.html").read_text("utf-8"))
    return template.substitute(SELECTORS, figure_script=figure_script, live_script=live_script)


def prefetch_plotly() -> None:
    """Streamlit asks for Plotly's 5 MB of code only when the first chart arrives. Until then the browser is idle."""
    names = [path.name for path in Path(st.__file__).parent.glob(_PLOTLY_SCRIPT)]
    st.html(_PREFETCH.substitute(names=json.dumps(names)), unsafe_allow_javascript=True)
