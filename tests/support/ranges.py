"""A loopback PhysioNet for signals: it serves ranges of files that need not exist whole, and can misbehave."""

import re
import zlib
from http.server import BaseHTTPRequestHandler
from urllib.parse import unquote

from hrv_core._base import in_memory
from support.mirror import Loopback

SIGNALS = (".dat", ".edf")
_PIECE = 360_000


def in_folder(folder):
    return lambda path: in_memory((folder / path).read_bytes()) if (folder / path).is_file() else None


class RangeServer(Loopback):
    """`find` gives a path's `Source`, or None.

    `faults` has what goes wrong on each of the next requests for a signal, and `habit` what does from then on:

    - ignore: the whole file. unsized: that, without its length. unsized cut: only its start. gzip: it, compressed.
    - gzip range: the range, compressed. shifted: a later one. capped: only its first 100 kB. cut: half of it.
    - html: a page to sign in. error: HTTP 500.
    """

    def __init__(self, find):
        self.faults, self.habit, self.has_head = [], None, True
        self.requests, self.asked, self.sent = [], [], 0  # `asked` has each signal's name and range
        server = self

        class Handler(BaseHTTPRequestHandler):
            protocol_version, disable_nagle_algorithm = "HTTP/1.1", True

            def log_message(self, *_):
                pass

            def reply(self, status, headers, pieces=()):
                self.send_response(status)
                for name, value in headers.items():
                    self.send_header(name, str(value))
                if "Content-Length" not in headers:
                    self.send_header("Connection", "close")
                self.end_headers()
                for piece in pieces:
                    self.wfile.write(piece)
                    server.sent += len(piece)

            def do_HEAD(self):
                source = find(unquote(self.path).lstrip("/"))
                if not server.has_head:
                    return self.reply(501, {"Content-Length": 0})
                return self.reply(200 if source else 404, {"Content-Length": source.size if source else 0})

            def do_GET(self):
                path = unquote(self.path).lstrip("/")
                server.requests.append(name := path.rpartition("/")[2])
                if not (source := find(path)):
                    return self.reply(404, {"Content-Length": 0})
                if not name.endswith(SIGNALS):
                    return self.reply(200, {"Content-Length": source.size}, [source.read(0, source.size)])
                wanted = re.fullmatch(r"bytes=(\d+)-(\d*)", self.headers.get("Range", ""))
                span = wanted and (int(wanted[1]), int(wanted[2] or source.size - 1) + 1)
                server.asked.append((name, span))
                return self.send_signal(source, span, server.faults.pop(0) if server.faults else server.habit)

            def send_signal(self, source, span, fault):
                if fault in ("html", "error"):
                    headers = {"Content-Type": "text/html", "Content-Length": 7}
                    return self.reply(200 if fault == "html" else 500, headers, [b"Sign in"])
                status, headers, (start, stop) = 200, {}, (0, source.size)
                if span and fault not in ("ignore", "unsized", "gzip", "unsized cut"):
                    start, stop = span[0] + 600 * (fault == "shifted"), min(span[1], source.size)
                    if start >= stop:
                        return self.reply(416, {"Content-Range": f"bytes */{source.size}", "Content-Length": 0})
                    stop = min(stop, start + 100_000) if fault == "capped" else stop
                    status, headers = 206, {"Content-Range": f"bytes {start}-{stop - 1}/{source.size}"}
                if fault not in ("unsized", "gzip", "gzip range", "unsized cut"):
                    headers["Content-Length"] = stop - start
                if fault in ("cut", "unsized cut"):
                    half, self.close_connection = (start + stop) // 2 + 1, True
                    stop = half if fault == "cut" else min(half, 1_000_000)
                pieces = (source.read(at, min(_PIECE, stop - at)) for at in range(start, stop, _PIECE))
                if fault in ("gzip", "gzip range"):
                    headers["Content-Encoding"], pieces = "gzip", _compressed(pieces)
                return self.reply(status, headers, pieces)

        self.start(Handler)


def _compressed(pieces):
    packer = zlib.compressobj(0, wbits=31)
    yield from map(packer.compress, pieces)
    yield packer.flush()
