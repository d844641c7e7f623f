"""A visitor without a browser, who speaks Streamlit's own protocol. Thirty of them cost less than one Chromium."""

import html
import json
import math
import re
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import urljoin, urlsplit

import requests
import streamlit
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.sync.client import connect
from websockets.typing import Subprotocol

# The dashboard tells a visitor from another computer by the address that the browser reports.
REMOTE_HOST = "class.localhost"

_PATIENCE_S = 180
_PLOTLY = [path.name for path in Path(streamlit.__file__).parent.glob("static/static/js/PlotlyChart.*.js")]


class Visitor:
    """Each action returns once the page has finished, and raises if the page shows an exception."""

    def __init__(self, url: str, host: str = REMOTE_HOST) -> None:
        self.url, self._host = url, host
        self.http = requests.Session()
        self.http.trust_env = False
        self.http.get(f"{url}_stcore/health", timeout=_PATIENCE_S).raise_for_status()  # which sets the cookie
        self.address = self.query = self.session = self._page_hash = ""
        self.connect()
        self.chart_at = 0.0  # when the latest action's first chart came, by `time.monotonic`
        self.received: list[bytes] = []  # since the latest action began
        self._elements: dict[tuple[int, ...], Any] = {}
        self._frames: dict[str, set[int]] = {}
        self._pages: dict[str, str] = {}
        self._cached: dict[str, Any] = {}  # large elements of the last run, which the server need not send again

    def connect(self) -> None:
        """After `close`, this asks for the same session again, as a tab does when its connection returns."""
        offered = ["streamlit", "none", self.session] if self.session else ["streamlit"]
        self._socket = connect(
            f"ws{self.url.removeprefix('http')}_stcore/stream",
            subprotocols=list(map(Subprotocol, offered)),
            proxy=None,
            max_size=None,
            open_timeout=_PATIENCE_S,
            ping_interval=None,
        ).__enter__()

    def close(self) -> None:
        self._socket.close()
        self.http.close()

    def fetch_code(self) -> None:
        """What a browser with an empty cache asks for: the page, the files that it names, and Plotly."""
        page = self.http.get(self.url, timeout=_PATIENCE_S).text
        for path in [*re.findall(r'"\./(static/[^"]+)"', page), *(f"static/js/{name}" for name in _PLOTLY)]:
            with self.http.get(self.url + path, timeout=_PATIENCE_S, stream=True) as response:
                response.raise_for_status()
                while response.raw.read(1 << 20):
                    pass

    def elements(self, kind: str) -> list[Any]:
        """Those of a kind such as "slider" or "alert", in the page's order."""
        return [getattr(each, kind) for _, each in sorted(self._elements.items()) if each.WhichOneof("type") == kind]

    def find(self, kind: str, label: str) -> Any:
        """The first widget whose label begins so, or None."""
        return next((widget for widget in self.elements(kind) if widget.label.startswith(label)), None)

    @property
    def charts(self) -> list[str]:
        """As Plotly's JSON."""
        return [chart.spec for chart in self.elements("plotly_chart")]

    @property
    def text(self) -> str:
        bodies = (each.body for kind in ("heading", "alert", "markdown") for each in self.elements(kind))
        return "\n".join(bodies).replace("\\", "").replace("\u2060", "")

    def fetch_frames(self, parameter: str, until: float) -> None:
        """As static/live.js does for the slider that is pointed at: nearest stops first, until it has them all."""
        marks = (re.search('data-hrv-offer="(.*?)"', each.body) for each in self.elements("html"))
        offer: Any = next((json.loads(html.unescape(mark[1])) for mark in marks if mark), {"sliders": []})
        slider = next((each for each in offer["sliders"] if each["key"].split("_")[0] == parameter), None)
        if slider is None:
            return
        self._drop_idle_connections()
        held = self._frames.setdefault(slider["reel"], set())
        stops = sorted(
            range(len(slider["stops"])),
            key=lambda stop: min(abs(stop - slider["at"]), 1.5 if stop in slider["ends"] else math.inf),
        )
        while (wanted := [stop for stop in stops if stop not in held]) and (left_s := until - time.monotonic()) > 0:
            asked = dict(token=offer["token"], reel=slider["reel"], wanted=wanted)
            try:
                response = self.http.post(self.url + offer["path"], json=asked, timeout=(_PATIENCE_S, left_s))
            except (requests.Timeout, requests.ConnectionError):  # the second, if time runs out within the reply
                if time.monotonic() < until:
                    raise
                return
            response.raise_for_status()
            self.received.append(response.content)
            reply = response.json()
            held.update(map(int, reply["frames"]))
            time.sleep(max(0, min(reply["wait_ms"] / 1000, until - time.monotonic())))

    @property
    def frames_held(self) -> int:
        return sum(map(len, self._frames.values()))

    def open(self, link: str) -> None:
        """Such as "groups?measure=sampen". Without settings it is a click in the navigation, which keeps them."""
        self.address, _, self.query = link.partition("?")
        self._page_hash = self._pages.get(self.address, "")
        self._run()

    def press(self, label: str) -> None:
        self._run(WidgetState(id=self.find("button", label).id, trigger_value=True))

    def fill(self, label: str, text: str) -> None:
        self._run(WidgetState(id=self.find("text_input", label).id, string_value=text))

    def slide(self, label: str, value: float) -> None:
        slider = self.find("slider", label)
        state = WidgetState(id=slider.id)
        if slider.options:
            state.string_array_value.data.append(f"{value:,}")
        else:
            state.double_array_value.data.append(value)
        self._run(state)

    def upload(self, label: str, files: Mapping[str, bytes], in_chunks: bool = False) -> None:
        """`in_chunks` leaves out their size, as some proxies do."""
        request = BackMsg()
        request.file_urls_request.request_id, request.file_urls_request.session_id = "upload", self.session
        request.file_urls_request.file_names.extend(files)
        self._socket.send(request.SerializeToString())
        while not (message := self._receive()).HasField("file_urls_response"):
            pass
        state = WidgetState(id=self.find("file_uploader", label).id)
        self._drop_idle_connections()
        token = {"X-Xsrftoken": self.http.cookies["_streamlit_xsrf"] or ""}
        for (name, content), urls in zip(files.items(), message.file_urls_response.file_urls, strict=True):
            target = urljoin(self.url, urls.upload_url)
            put = self.http.prepare_request(requests.Request("PUT", target, token, {"file": (name, content)}))
            if in_chunks:
                del put.headers["Content-Length"]
                put.prepare_body(iter([put.body]), None)
            self.http.send(put, timeout=_PATIENCE_S).raise_for_status()
            state.file_uploader_state_value.uploaded_file_info.add(
                name=name, size=len(content), file_id=urls.file_id, file_urls=urls
            )
        self._run(state)

    def _drop_idle_connections(self) -> None:
        """The server may be closing one just now, after which a browser would ask again and `requests` would not."""
        self.http.close()

    def _receive(self) -> Any:
        self.received.append(bytes(self._socket.recv(_PATIENCE_S, decode=False)))
        return ForwardMsg.FromString(self.received[-1])

    def _run(self, *changed: WidgetState) -> None:
        request = BackMsg()
        state = request.rerun_script
        state.query_string, state.page_name, state.page_script_hash = self.query, self.address, self._page_hash
        state.context_info.url = f"http://{self._host}:{urlsplit(self.url).port}/{self.address}"
        state.widget_states.widgets.extend(changed)
        state.cached_message_hashes.extend(self._cached)
        self.chart_at, self.received = 0.0, []
        known, self._cached = self._cached, {}
        self._socket.send(request.SerializeToString())
        while True:
            message = self._receive()
            if not message.HasField("script_finished"):
                self._take(message, known)
            elif message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                break
        if message.script_finished == ForwardMsg.FINISHED_WITH_COMPILE_ERROR:
            raise RuntimeError(f"The script of {self.address} does not compile.")
        for error in self.elements("exception"):
            raise RuntimeError("\n".join([f"{self.address}?{self.query} failed:", *error.stack_trace, error.message]))

    def _take(self, message: Any, known: Mapping[str, Any]) -> None:
        kind, place = message.WhichOneof("type"), tuple(message.metadata.delta_path)
        if kind == "new_session":  # each run begins so
            self.session = message.new_session.initialize.session_id
            self._elements = {}
        elif kind == "navigation":
            self._pages = {page.url_pathname: page.page_script_hash for page in message.navigation.app_pages}
            self._page_hash = message.navigation.page_script_hash
            self.address = next(name for name, each in self._pages.items() if each == self._page_hash)
        elif kind == "page_info_changed":
            self.query = message.page_info_changed.query_string
        elif kind == "ref_hash":
            self._cached[message.ref_hash] = known[message.ref_hash]
            self._place(place, known[message.ref_hash])
        elif kind == "delta" and message.delta.HasField("new_element"):
            if message.metadata.cacheable:
                self._cached[message.hash] = message.delta.new_element
            self._place(place, message.delta.new_element)

    def _place(self, place: tuple[int, ...], element: Any) -> None:
        self._elements[place] = element
        if element.HasField("plotly_chart") and not self.chart_at:
            self.chart_at = time.monotonic()
