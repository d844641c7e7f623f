"""What a visitor sees while the first run imports the libraries. This module must stay quick to import."""

import json
from pathlib import Path

import streamlit as st

# Streamlit asks for Plotly's 5 MB of code only when the first chart arrives. Until then the browser is idle.
_PREFETCH = """<script>
for (const name of %s) import(new URL(name, document.querySelector("script[type=module][src]").src)).catch(() => {});
</script>"""


def draw() -> None:
    st.info("Starting up. The very first start also compiles the entropy code, which takes a few seconds more.")
    names = [path.name for path in Path(st.__file__).parent.glob("static/static/js/PlotlyChart.*.js")]
    st.html(_PREFETCH % json.dumps(names), unsafe_allow_javascript=True)
