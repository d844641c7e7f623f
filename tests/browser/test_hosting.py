"""A real server under a push, a lost connection, and more uploads than it has room for."""

import shutil
import sys
import time
from contextlib import closing

from benchmarks.browser import ROOT, dashboard
from benchmarks.protocol import Visitor

BEATS = b"812\n790\n805\n798\n" * 300
# Streamlit's two minutes become one second, as if that were its default.
IMPATIENT = """
import sys
from streamlit import config
from hrv_ui.commands import main
config.is_manually_set = lambda option, usual=config.is_manually_set: "SessionTTL" not in option and usual(option)
sys.exit(main([*sys.argv[1:], "--server.disconnectedSessionTTL=1"]))
"""
# A visitor may keep 1 MB, and two cannot.
CRAMPED = """
import sys
from hrv_ui.commands import main
from hrv_ui.frame import visitors
visitors.BUDGET.for_keeping = 1.2e6
sys.exit(main([*sys.argv[1:], "--server.disconnectedSessionTTL=1"]))
"""


def open_uploads(visitor):
    visitor.open("data")
    visitor.fill("Group for the next files", "mine")  # which keeps the visitor on this page


def send(visitor, name, megabytes=0.0, uploader="RR intervals", **more):
    """Returns what the page then says."""
    visitor.upload(uploader, {name: BEATS + b"#" + b"x" * int(megabytes * 1e6)}, **more)
    return visitor.text


def at_last(is_so):
    deadline = time.monotonic() + 60
    while not is_so():
        assert time.monotonic() < deadline
        time.sleep(0.2)


def test_a_push_leaves_the_running_version_whole(tmp_path):
    for name in ("hrv_core", "hrv_ui", "pages", ".streamlit"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "app.py", tmp_path)
    command = [sys.executable, "-m", "streamlit", "run", "app.py"]
    with dashboard({"PYTHONPATH": str(tmp_path)}, command, tmp_path) as server:

        def visit(link):
            """Once the last visitor has left, Streamlit reads the scripts again."""
            with closing(Visitor(server.url)) as visitor:
                visitor.open(link)
                return visitor

        assert "An update is waiting" not in visit("data").text
        with (tmp_path / "hrv_ui/frame/text.py").open("a") as module:
            module.write("NEW = 1\n")
        for script in [tmp_path / "app.py", *tmp_path.glob("pages/*.py")]:
            script.write_text("from hrv_ui.frame.text import NEW\n" + script.read_text("utf-8"), "utf-8")
        assert "Tachogram" in visit("recording").charts[0]
        at_last(lambda: "An update is waiting" in visit("data").text)

        (tmp_path / "pages/studies.py").unlink()
        assert "has to restart it" in visit("recording").text


def test_only_a_session_on_this_computer_outlives_its_connection():
    with dashboard(command=[sys.executable, "-c", IMPATIENT]) as server:
        local, remote = visitors = [Visitor(server.url, "127.0.0.1"), Visitor(server.url)]
        for visitor in visitors:
            open_uploads(visitor)
            send(visitor, "a.txt")
            assert "files=a.txt" in visitor.query
            visitor.close()
        time.sleep(2.5)  # to ask whether a session has ended would renew it
        for visitor in visitors:
            visitor.connect()
            visitor.open("recording")
            visitor.close()
        assert "Tachogram of a.txt" in local.charts[0]
        assert "Tachogram of simulated" in remote.charts[0]


def test_uploads_share_one_budget():
    with dashboard({"HRV_UPLOAD_MB": "10"}, [sys.executable, "-c", CRAMPED]) as server:
        with closing(Visitor(server.url, "127.0.0.1")) as other:
            open_uploads(other)
            assert "Not loaded" not in send(other, "a.txt", 0.7)
            assert "Not loaded: b.txt. This shared server keeps 1.0 MB for each visitor" in send(other, "b.txt", 0.4)
            assert "Not loaded: e.txt. This shared server keeps" in send(other, "e.txt", 0.4, in_chunks=True)
            send(other, "c.txt", 0.2, in_chunks=True)  # which fits only if Streamlit's copy of the first has gone
            assert "files=a.txt&files=c.txt" in other.query
            refusal = send(other, "subjects.csv", 0.4, "A table")
            assert "Not loaded: subjects.csv. This shared server keeps 1.0 MB" in refusal

            open_uploads(visitor := Visitor(server.url, "127.0.0.1"))
            assert "Not loaded: d.txt. This shared server is full" in send(visitor, "d.txt", 0.7)
        with closing(visitor):
            at_last(lambda: "Not loaded" not in send(visitor, "d.txt", 0.7))
            assert "files=d.txt" in visitor.query
