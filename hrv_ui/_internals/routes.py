"""An address of the dashboard's own on Streamlit's server, which has been built by the time that app.py first runs."""

from collections.abc import Awaitable, Callable
from typing import Any

import streamlit as st
from streamlit import runtime

_MOST_BODY_BYTES = 20_000


def answer_posts(path: str, answer: Callable[[bytes], Awaitable[bytes | None]]) -> None:
    """`answer` turns a request's body into JSON, or into None for a request that it does not know."""
    if not runtime.exists():
        return
    from starlette.applications import Starlette
    from starlette.requests import ClientDisconnect, Request
    from starlette.responses import Response
    from starlette.routing import Route

    async def endpoint(request: Request) -> Response:
        body = b""
        try:
            async for chunk in request.stream():
                body += chunk
                if len(body) > _MOST_BODY_BYTES:
                    return Response(status_code=413)
        except ClientDisconnect:
            return Response(status_code=400)
        reply = await answer(body)
        if reply is None:
            return Response(status_code=404)
        return Response(reply, media_type="application/json", headers={"Cache-Control": "no-store"})

    base = st.get_option("server.baseUrlPath").strip("/")
    route = Route(f"/{base}/{path}" if base else f"/{path}", endpoint, methods=["POST"])
    usual = Starlette.__call__

    async def call(app: Starlette, *arguments: Any) -> None:
        """Nothing else leads from a script to the server's application."""
        if route not in app.router.routes:
            app.router.routes.insert(0, route)  # the last one takes every address
        await usual(app, *arguments)

    Starlette.__call__ = call  # type: ignore[method-assign, assignment]
