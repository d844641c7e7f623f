"""Streamlit's own scripts and fonts, of which a browser needs a hundred before it can show a chart.

Starlette passes each file through worker threads, 64 kB at a time, and at each pass waits for the GIL. While a page
imports or compiles, that keeps a class waiting for longer than the work itself.
"""

import os
from collections.abc import AsyncIterator
from pathlib import Path
from typing import Any

import streamlit as st

_FOLDER = str((Path(st.__file__).parent / "static").resolve())
_CHUNK_BYTES = 1 << 18

# Only those that have been asked for: some 10 MB. A file's name holds its hash, so it never changes.
_held: dict[str, tuple[bytes, dict[str, str]]] = {}


async def _chunks(content: bytes) -> AsyncIterator[memoryview]:
    """A slow connection would otherwise hold its own copy of the whole."""
    for start in range(0, len(content), _CHUNK_BYTES):
        yield memoryview(content)[start : start + _CHUNK_BYTES]


def serve_assets_from_memory() -> None:
    from starlette.responses import FileResponse, Response, StreamingResponse
    from starlette.staticfiles import StaticFiles

    usual = StaticFiles.get_response

    async def get_response(files: StaticFiles, path: str, scope: Any) -> Response:
        is_plain = not any(name == b"range" or name.startswith(b"if-") for name, _ in scope["headers"])
        is_asset = files.directory == _FOLDER and path.startswith(f"static{os.sep}")
        if not (is_plain and is_asset and scope["method"] == "GET"):
            return await usual(files, path, scope)
        if path not in _held:
            response = await usual(files, path, scope)
            if not isinstance(response, FileResponse) or response.status_code != 200:
                return response
            del response.headers["accept-ranges"]
            _held[path] = Path(response.path).read_bytes(), dict(response.headers)
        content, headers = _held[path]
        if len(content) <= _CHUNK_BYTES:
            return Response(content, headers=headers)
        return StreamingResponse(_chunks(content), headers=headers)

    StaticFiles.get_response = get_response  # type: ignore[method-assign, assignment]
