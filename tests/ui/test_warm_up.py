"""When the compiling process is started, and what ends it."""

import os
import subprocess
import sys
import threading

import psutil
import pytest
from streamlit.testing.v1 import AppTest

from hrv_ui import _warm_up


@pytest.fixture
def started(monkeypatch):
    """The processes that get started, on a machine with an empty cache and memory to spare."""
    processes, start = [], _warm_up._start_compiler

    def record():
        processes.append(start())
        return processes[-1]

    monkeypatch.setattr(_warm_up, "_start_compiler", record)
    monkeypatch.setattr(_warm_up, "_COMMAND", (sys.executable, "-S", "-c", ""))
    monkeypatch.setattr(_warm_up, "_LOOK_S", 0.01)
    monkeypatch.setattr(_warm_up, "_lower_priority", lambda pid: None)
    monkeypatch.setattr(_warm_up, "_resident_bytes", lambda pid: 0)
    monkeypatch.setattr(_warm_up, "unstored_kernels", lambda: ["a kernel"])
    monkeypatch.setattr(_warm_up, "CORES", 2)
    return processes


def test_an_empty_cache_starts_one_process_and_a_full_one_none(started, monkeypatch):
    _warm_up._supervise()
    assert [process.returncode for process in started] == [0]
    monkeypatch.setattr(_warm_up, "unstored_kernels", list)
    _warm_up._supervise()
    assert len(started) == 1


def test_apptest_starts_nothing(monkeypatch):
    monkeypatch.setattr(_warm_up, "_supervise", threading.Event().wait)
    app = AppTest.from_string("from hrv_ui import _warm_up; _warm_up.start()").run()
    assert not app.exception
    assert "hrv-warm-up" not in [thread.name for thread in threading.enumerate()]


def test_one_core_is_left_to_the_first_page(started, monkeypatch):
    before = []
    monkeypatch.setattr(_warm_up, "CORES", 1)
    monkeypatch.setattr(_warm_up, "_wait_until_idle", lambda: before.append(len(started)))
    _warm_up._supervise()
    assert (before, len(started)) == ([0], 1)


def test_it_gives_way_when_the_server_needs_the_memory(started, monkeypatch):
    monkeypatch.setattr(_warm_up, "_COMMAND", (sys.executable, "-S", "-c", "import time; time.sleep(60)"))
    monkeypatch.setattr(_warm_up, "_resident_bytes", lambda pid: 10**9 * len(started))
    _warm_up._supervise()
    assert started[0].returncode != 0
    _warm_up._supervise()
    assert len(started) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux says.")
def test_the_libraries_of_the_compiler_are_not_counted_again():
    code = "import numba; print(flush=True); input()"
    with subprocess.Popen([sys.executable, "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as other:
        other.stdout.readline()
        counted, memory = _warm_up._resident_bytes(other.pid), psutil.Process(other.pid).memory_info()
        other.communicate(b"\n")
    assert memory.shared > 10_000_000
    assert counted == pytest.approx(memory.rss - memory.shared, rel=0.05)
    assert _warm_up._resident_bytes(os.getpid()) == pytest.approx(psutil.Process().memory_info().rss, rel=0.05)


def test_a_host_that_forbids_processes_is_no_error(started, monkeypatch, tmp_path):
    monkeypatch.setattr(_warm_up, "_COMMAND", (str(tmp_path / "no-python"),))
    _warm_up._supervise()
    assert started == []


def test_the_compiler_has_the_lowest_priority():
    with _warm_up._start_compiler() as compiler:
        assert sys.platform == "win32" or os.getpriority(os.PRIO_PROCESS, compiler.pid) == 19
        compiler.kill()


@pytest.mark.parametrize("server_lives", [True, False])
def test_the_compiler_runs_from_any_folder_and_ends_with_the_server(server_lives, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setattr(_warm_up, "_lower_priority", lambda pid: None)  # the other tests would starve it
    (tmp_path / "numpy.py").write_text("raise SystemExit")
    with _warm_up._start_compiler() as compiler:
        if server_lives:
            assert b"fuzzymen" in compiler.stdout.read()
        else:
            compiler.stdout.close()  # as the system does for a process that is killed
    assert (compiler.returncode == 0) == server_lives
