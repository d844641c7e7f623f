"""Every use of what Streamlit and Starlette do not promise. Each has a test that fails when they change it.

The server's start and the first message go through here, so this folder must stay quick to import.
"""

from hrv_ui._internals.assets import serve_assets_from_memory
from hrv_ui._internals.charts import plotly_chart
from hrv_ui._internals.messages import send_elements_in_batches
from hrv_ui._internals.page import SELECTORS, page_setup, prefetch_plotly
from hrv_ui._internals.routes import answer_posts
from hrv_ui._internals.scripts import (
    app_path,
    has_server,
    hold_scripts,
    mark_inside_app,
    require_app,
    start_server,
    stop_if_superseded,
)
from hrv_ui._internals.sessions import end_sessions_by, session_id
from hrv_ui._internals.sockets import send_without_delay
from hrv_ui._internals.uploads import StoredFiles, keep_uploads_in_memory, screen_uploads, spare_copies_of_uploads

__all__ = [
    "SELECTORS",
    "StoredFiles",
    "answer_posts",
    "app_path",
    "end_sessions_by",
    "has_server",
    "hold_scripts",
    "keep_uploads_in_memory",
    "mark_inside_app",
    "page_setup",
    "plotly_chart",
    "prefetch_plotly",
    "require_app",
    "screen_uploads",
    "send_elements_in_batches",
    "send_without_delay",
    "serve_assets_from_memory",
    "session_id",
    "spare_copies_of_uploads",
    "start_server",
    "stop_if_superseded",
]
