"""The server's connections.

Streamlit opens its port in a way that keeps asyncio from turning Nagle's algorithm off. The end of each reply then
waits 40 ms for the browser to acknowledge its start.
"""

import gc
import socket
from contextlib import suppress

from hrv_ui._internals.scripts import has_server


def send_without_delay() -> None:
    """On the open connections and on the port, from which later ones inherit it. Nothing else leads to them."""
    if not has_server():
        return
    for found in gc.get_objects():
        if type(found) is socket.socket:
            with suppress(OSError):  # closed, or not TCP
                found.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
