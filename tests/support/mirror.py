"""A loopback PhysioNet that can misbehave, and made-up databases for it."""

import hashlib
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import quote, unquote

import numpy as np
import wfdb


class Loopback:
    def start(self, handler):
        self.server = ThreadingHTTPServer(("127.0.0.1", 0), handler)
        self.server.handle_error = lambda *_: None  # clients hang up on purpose
        self.url = f"http://127.0.0.1:{self.server.server_port}/"
        threading.Thread(target=self.server.serve_forever, args=(0.02,), daemon=True).start()

    def stop(self):
        self.server.shutdown()
        self.server.server_close()


class Mirror(Loopback):
    """`faults` maps a file name to what goes wrong on each of its next requests.

    A fault is a word, or a status with its headers. With `has_index`, a folder's address gives a page of links.
    """

    def __init__(self, folder):
        self.requests, self.faults, self.delay = [], {}, 0
        self.active = self.most_active = 0
        self.has_index, self.times = False, []
        lock, mirror = threading.Lock(), self

        class Handler(BaseHTTPRequestHandler):
            def log_message(self, *_):
                pass

            def do_GET(self):
                path = folder / unquote(self.path).lstrip("/")
                with lock:
                    mirror.requests.append(path.name)
                    mirror.times.append(time.monotonic())
                    mirror.active += 1
                    mirror.most_active = max(mirror.most_active, mirror.active)
                    fault = mirror.faults[path.name].pop(0) if mirror.faults.get(path.name) else None
                time.sleep(1 if fault == "stall" else mirror.delay)
                with lock:
                    mirror.active -= 1
                if fault == "stall":
                    return
                if isinstance(fault, tuple):
                    self.send_response_only(fault[0])
                    for name, value in fault[1].items():
                        self.send_header(name, value)
                    self.end_headers()
                    return
                if mirror.has_index and path.is_dir():
                    names = ["../", *(quote(inner.name) + "/" * inner.is_dir() for inner in path.iterdir())]
                    self.send_response(200)
                    self.end_headers()
                    self.wfile.write("".join(f'<a href="{name}">{name}</a>' for name in names).encode())
                    return
                if fault == "busy" or not path.is_file():
                    self.send_error(503 if fault else 404)
                    return
                body = {"html": b"<html>Please sign in</html>"}.get(fault) or path.read_bytes()
                body = bytes([body[0] ^ 1]) + body[1:] if fault == "flip" else body
                self.send_response(200)
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                self.wfile.write(body[: len(body) // 2] if fault == "cut" else body)

        self.start(Handler)


def write_marks(folder, file, samples, symbols=None, **fields):
    folder.mkdir(parents=True, exist_ok=True)
    symbols = ["N"] * len(samples) if symbols is None else list(map(str, symbols))
    wfdb.wrann("new", "ann", np.asarray(samples), symbols, write_dir=str(folder), **fields)  # it allows few names
    return (folder / "new.ann").replace(folder / file)


def write_record(folder, name, samples, symbols=None, rate=250, clock="", comment="# Age: 50 Sex: F"):
    write_marks(folder, f"{name}.atr", samples, symbols)
    (folder / f"{name}.hea").write_text(f"{name} 0 {rate} 0 {clock}\n{comment}\n")
    return folder / f"{name}.atr"


def write_database(root, name="madeup", records=8, checksums=True):
    folder, rng = root / name / "1.0.0", np.random.default_rng(0)
    names = [f"r{k}" for k in range(records)]
    for record in names:
        write_record(folder, record, np.cumsum(rng.integers(180, 220, 1500)))
    (folder / "RECORDS").write_text("\n".join(names))
    (folder / "ANNOTATORS").write_text("atr\tbeats\n")
    if checksums:
        write_checksums(folder)
    return folder


def write_checksums(folder):
    files = [file for file in folder.rglob("*") if file.is_file()]
    lines = [
        f"{hashlib.sha256(file.read_bytes()).hexdigest()} {file.relative_to(folder).as_posix()}\n" for file in files
    ]
    (folder / "SHA256SUMS.txt").write_text("".join(lines))


def write_files(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def beats(seed, count=300):
    """Sample numbers at 250 Hz."""
    return np.cumsum(np.random.default_rng(seed).integers(180, 220, count))


def intervals_of(fetched):
    return {entry.name: entry.load().rr_ms.tolist() for _, entry in fetched.recordings}


def intervals(seed):
    return (4.0 * np.diff(beats(seed))).tolist()
