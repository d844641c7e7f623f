"""What hrv_ui/_internals/ assumes and can be seen without a browser. The rest is in tests/browser."""

import asyncio
import copy
import inspect
import json
import socket
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from streamlit.proto.Common_pb2 import FileURLs
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.uploaded_file_manager import UploadedFile, UploadedFileRec
from streamlit.testing.v1 import AppTest

from hrv_ui import _internals
from hrv_ui._internals import sockets


def slow_work(steps):
    from streamlit.runtime.scriptrunner import get_script_run_ctx

    from hrv_ui import _internals

    _internals.stop_if_superseded()
    steps.append("still wanted")
    get_script_run_ctx().script_requests.request_stop()
    steps.append("superseded")
    _internals.stop_if_superseded()
    steps.append("went on")


def test_a_superseded_run_ends_without_drawing_anything():
    steps = []
    app = AppTest.from_function(slow_work, args=(steps,), default_timeout=60).run()
    assert not app.exception
    assert steps == ["still wanted", "superseded"]


def test_streamlits_command_is_called_as_its_own_script_would(capsys):
    with pytest.raises(SystemExit, match="0"):
        _internals.start_server(["--help"])
    out = capsys.readouterr().out
    assert out.startswith("Usage: hrv-explorer run")
    assert "--server.address" in out


def test_a_runs_elements_reach_the_event_loop_together_and_in_order(monkeypatch):
    monkeypatch.setattr(AppSession, "_on_scriptrunner_event", AppSession._on_scriptrunner_event)
    handler = AppSession._handle_scriptrunner_event_on_event_loop
    assert list(inspect.signature(handler).parameters)[:4] == ["self", "sender", "event", "forward_msg"]
    _internals.send_elements_in_batches()
    handled, loop = [], asyncio.new_event_loop()
    assert "self._message_enqueued_callback()" in inspect.getsource(AppSession._enqueue_forward_msg)
    woken = []
    session = SimpleNamespace(_event_loop=loop, _message_enqueued_callback=lambda: woken.append(len(handled)))
    session._handle_scriptrunner_event_on_event_loop = lambda sender, event, **details: handled.append(event)
    element = ForwardMsg(delta=dict(new_element=dict(empty={})))

    def send(event, **details):
        AppSession._on_scriptrunner_event(session, None, event=event, **details)

    send("first", forward_msg=element)
    send("second", forward_msg=element)
    loop.call_soon(loop.stop)
    loop.run_forever()
    assert handled == []
    send("finished")
    send("a spinner of the next run", forward_msg=element)
    loop.run_until_complete(asyncio.sleep(0))
    assert handled[:3] == ["first", "second", "finished"]
    send("alone", forward_msg=element)
    loop.run_until_complete(asyncio.sleep(0.3))
    loop.close()
    assert handled[3:] == ["a spinner of the next run", "alone"]
    assert set(woken) == {4, 5}


def test_open_and_later_connections_send_without_delay(monkeypatch):
    monkeypatch.setattr(sockets, "has_server", lambda: True)
    with socket.create_server(("127.0.0.1", 0)) as port, ExitStack() as connections:

        def connect():
            connections.enter_context(socket.create_connection(port.getsockname()))
            return connections.enter_context(port.accept()[0])

        earlier = connect()
        assert not earlier.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
        _internals.send_without_delay()
        assert all(each.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY) for each in (earlier, connect()))


def chart_twice(content):
    import plotly.graph_objects as go
    import streamlit as st

    from hrv_ui import _internals

    _internals.plotly_chart(content, key="ours")
    st.plotly_chart(go.Figure(content), key="streamlits")


def test_a_chart_of_dicts_is_sent_as_plotlys_figure_would_be():
    content = dict(data=[dict(type="scatter", x=[1, 2], y=[3, None])], layout=dict(height=123, template=dict(data={})))
    ours, theirs = AppTest.from_function(chart_twice, args=(content,), default_timeout=60).run().get("plotly_chart")
    assert json.loads(ours.proto.spec) == content
    assert json.loads(theirs.proto.spec)["data"] == content["data"]


def test_a_copy_of_an_upload_shares_its_bytes(monkeypatch):
    content = bytes(100_000)
    file = UploadedFile(UploadedFileRec("id", "a.edf", "text/plain", content), FileURLs())
    monkeypatch.setattr(UploadedFile, "__deepcopy__", None, raising=False)
    assert copy.deepcopy(file).getvalue() is not content  # or there is nothing left to spare
    _internals.spare_copies_of_uploads()
    twin = copy.deepcopy(file)
    file.close()
    assert (twin.name, twin.getvalue() is content) == ("a.edf", True)
