"""Several visitors at once on a real server. They speak its protocol, without a browser."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
import streamlit
from support.mirror import write_database

from benchmarks.browser import dashboard
from benchmarks.protocol import Visitor
from benchmarks.students import Student, check_figure
from hrv_core._base import Cache
from hrv_core._data import simulate_cohort
from hrv_core._datasets import physionet_dataset
from hrv_core._settings import Settings


def test_visitors_who_arrive_at_once_each_see_their_own_data(tmp_path, serve):
    write_database(tmp_path / "mirror")
    mirror = serve(tmp_path / "mirror")
    real = "recording?cohort=physionet&records=madeup&recording_view=counting"
    students = [Student(number, "flip_flop?measure=sampen", uploads=number < 2) for number in range(3)]
    students += [Student(3, real), Student(4, real)]

    def attend(student):
        with closing(Visitor(server.url)) as visitor:
            student.arrive(visitor, time.monotonic())
            student.move(visitor)
            visitor.fetch_frames("r", time.monotonic() + 0.3)

    with dashboard() as server, ThreadPoolExecutor(len(students)) as pool:
        list(pool.map(attend, students))
    assert mirror.requests.count("r3.atr") == 1

    downloaded = physionet_dataset(Settings(cohort="physionet", records=("madeup",)), network=False).cohort
    cohorts = [students[0].own_cohort(), students[1].own_cohort(), simulate_cohort(1), downloaded, downloaded]
    for student, cohort in zip(students, cohorts, strict=True):
        for seen in student.seen:
            check_figure(seen, cohort, Cache(10_000_000))

    # The checks would have noticed.
    with pytest.raises(AssertionError, match="not of the visitor's own recordings"):
        check_figure(students[0].seen[0], cohorts[1], Cache(10_000_000))
    with pytest.raises(AssertionError, match="group of visitor 001"):
        students[0].check_names(" ".join(cohorts[1].groups))


def test_streamlits_scripts_come_from_memory_as_they_would_from_the_disk(server):
    folder = Path(streamlit.__file__).parent / "static"
    scripts = sorted(folder.glob("static/js/*.js"), key=lambda path: path.stat().st_size)
    with closing(Visitor(server.url)) as visitor:
        visitor.open("data")
        for script in (scripts[len(scripts) // 2], scripts[-1]):
            url = server.url + script.relative_to(folder).as_posix()
            first, again, usual = visitor.http.get(url), visitor.http.get(url), visitor.http.head(url)
            assert first.content == again.content == script.read_bytes()
            for name in ("content-type", "content-length", "cache-control", "etag"):
                assert again.headers[name] == usual.headers[name]
            assert "accept-ranges" in usual.headers
            assert "accept-ranges" not in again.headers  # which tells the two apart
            assert visitor.http.get(url, headers={"Range": "bytes=2-5"}).content == script.read_bytes()[2:6]
            assert visitor.http.get(url, headers={"If-None-Match": again.headers["etag"]}).status_code == 304
        assert visitor.http.get(server.url + "static/js/none.js").content == (folder / "index.html").read_bytes()
