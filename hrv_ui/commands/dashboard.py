"""`hrv-explorer` alone: starts the dashboard."""

import os

from hrv_ui import _internals


def main(flags: list[str]) -> int:
    # Streamlit's own default is every interface. A flag still wins over these.
    os.environ.setdefault("STREAMLIT_SERVER_ADDRESS", "127.0.0.1")
    os.environ.setdefault("STREAMLIT_BROWSER_GATHER_USAGE_STATS", "false")
    _internals.start_server(flags)
    return 0
