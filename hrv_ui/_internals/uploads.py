"""An upload on its way in, and Streamlit's copy of it."""

import io
import sys
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, ExitStack
from typing import Any

from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile


def keep_uploads_in_memory() -> None:
    """The server would pass an upload of over 1 MB through a temporary file."""
    from starlette.formparsers import MultiPartParser

    MultiPartParser.spool_max_size = sys.maxsize


def spare_copies_of_uploads() -> None:
    """Each run copies an uploader's value, and with it the bytes of every file. They never change."""

    def sharing(file: UploadedFile, memo: Any) -> UploadedFile:
        copy = UploadedFile.__new__(UploadedFile)
        io.BytesIO.__init__(copy, file.getvalue())
        vars(copy).update(vars(file))
        return copy

    UploadedFile.__deepcopy__ = sharing  # type: ignore[attr-defined]


def screen_uploads(door: Callable[[str, str, int], AbstractContextManager[bool]]) -> None:
    """`door` is given an upload's session, id and size before its first byte is read, and says whether it may enter.

    Where a proxy leaves out the size, it is asked for each piece. An upload that may not enter arrives empty, so that
    the page can say why. An HTTP error would show only as its number.
    """
    from starlette.formparsers import MultiPartParser
    from starlette.requests import Request

    class Screened(MultiPartParser):
        def __init__(self, request: Request, ask: Callable[[int], bool]) -> None:
            super().__init__(request.headers, request.stream())
            length = request.headers.get("content-length", "")
            is_stated = length.isdecimal() and "transfer-encoding" not in request.headers
            self.ask, self.room = ask, int(length) if is_stated else 0
            self.may_enter = ask(self.room)

        def on_part_data(self, data: bytes, start: int, end: int) -> None:
            self.room -= end - start
            if self.may_enter and self.room < 0:
                self.may_enter, self.room = self.ask(-self.room), 0
            if self.may_enter:
                super().on_part_data(data, start, end)

    usual = Request._get_form

    async def get_form(request: Request, **limits: Any) -> Any:
        route = request.path_params
        if not {"session_id", "file_id"} <= route.keys():
            return await usual(request, **limits)
        with ExitStack() as held:
            parser = Screened(
                request, lambda size: held.enter_context(door(route["session_id"], route["file_id"], size))
            )
            form = await parser.parse()
        for upload in form.values():
            if not isinstance(upload, str):
                spooled: Any = upload.file
                if not parser.may_enter:
                    spooled.truncate(0)
                spooled._file.getvalue()  # which trims the buffer, so that Streamlit's read needs no copy of it
        return form

    Request._get_form = get_form  # type: ignore[method-assign, assignment]


class StoredFiles:
    """The running session's files in Streamlit's store, which would keep each until the session ends."""

    def __init__(self) -> None:
        context: Any = get_script_run_ctx()
        self._store, self._session = context.uploaded_file_mgr, context.session_id

    def sizes(self) -> dict[str, int]:
        """By the files' ids. Any thread may ask."""
        files = self._store.file_storage.get(self._session, {}).copy()
        return {name: len(file.data) for name, file in files.items()}

    def drop(self, ids: Iterable[str]) -> None:
        for name in ids:
            self._store.remove_file(self._session, name)
