"""Saved analyses, reports, CSV and the commands."""

import csv
import io
import json
import os
import subprocess
import sys
import threading
import time
from dataclasses import replace
from pathlib import Path

import definitions
import numpy as np
import pandas as pd
import pytest
from test_pages import charts, press, said, tachograms, upload, visit
from test_reading import mutated, zipped

import hrv_core as hrv
from hrv_core._analysis.comparison import Comparison
from hrv_core._analysis.search import search
from hrv_core._dataset import simulated_dataset, uploaded_dataset
from hrv_core._export.methods import methods_paragraph
from hrv_core._export.report import report_html
from hrv_core._export.saved import describe_analysis, read_saved
from hrv_core._export.tables import to_csv
from hrv_core._measures.registry import MEASURES
from hrv_core._recording import Recording
from hrv_core._settings.settings import Settings
from hrv_ui._cli import main

# Written by the first release. Every later one must open it: never edit or regenerate it.
VERSION_1 = Path(__file__).parent / "saved" / "version-1.json"


def intervals(k):
    """Whole numbers from integer arithmetic, which no library version can change."""
    return [200 + (j * j * (k + 3) + 7 * j) % (23 + 4 * k) + j % 9 for j in range(400)]


def version_1_files():
    files = {f"p{k}.txt": "\n".join(map(str, intervals(k))) for k in range(8)}
    rows = (
        f"p{k};{'AB'[k % 2]};01/02/2020;0{1 + k * 5 % 8}/03/2020;{'dead' if k % 3 else 'alive'};{50 + k}"
        for k in range(8)
    )
    return files, "\n".join(["id;group;in;out;state;Age", *rows])


@pytest.fixture
def folder(tmp_path):
    files, table = version_1_files()
    (tmp_path / "holters.zip").write_bytes(zipped({f"renamed/{name}.old": content for name, content in files.items()}))
    (tmp_path / "subjects.csv").write_text(table, newline="")
    (tmp_path / "analysis.json").write_bytes(VERSION_1.read_bytes())
    return tmp_path


def test_version_1_opens_whole(folder):
    saved = read_saved("a.json", VERSION_1.read_bytes())
    written = json.loads(VERSION_1.read_bytes())
    again = json.loads(saved.to_json())
    assert again["settings"].items() >= written["settings"].items()
    assert all(again[part] == written[part] for part in ("page", "recordings", "files", "subject_table"))

    assert main(["run", str(folder / "analysis.json"), "--out", str(folder / "out")]) == 0
    rows = pd.read_csv(folder / "out/tables/recordings.csv")
    expected = [definitions.entropy(np.array(intervals(k)[50:350]) * 4, "sampen", r=0.3) for k in range(7)]
    assert rows["SampEn"].tolist() == pytest.approx(expected)
    assert rows["Group"].tolist() == list("BBABABA")  # the first was edited, and the subgroup leaves out the last
    assert rows["Follow-up"].tolist() == [29 + k * 5 % 8 for k in range(7)]
    assert (folder / "out/figures/kaplan-meier.html").is_file()


def test_version_1_opens_in_the_dashboard_with_the_numbers_of_run(folder):
    files, table = version_1_files()
    app = visit("Data")
    upload(app, "An analysis", {"analysis.json": VERSION_1.read_bytes()})
    assert "needs 8 more recordings" in said(app.warning)
    upload(app, "RR intervals", dict(reversed(files.items())))
    assert "needs the subject table" in said(app.warning)
    upload(app, "A table", {"subjects.csv": table})
    assert "saved analysis is open" in said(app.success)
    main(["run", str(folder / "analysis.json"), "--out", str(folder / "out")])
    report = (folder / "out/report.html").read_text("utf-8").replace("&gt;", ">")
    for page in ("Heatmap", "Survival"):
        sentence = said(visit(page, app).main.markdown[:1])
        assert charts(app)
        assert "corrected" in sentence
        assert sentence in report


def test_run_refuses_changed_data(folder, capsys):
    (folder / "holters.zip").unlink()
    (folder / "p0.txt").write_text("200\n201\n")
    assert main(["run", str(folder / "analysis.json"), "--out", str(folder / "out")]) == 1
    assert "p0.txt" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (dict(version=2), "newer release"),
        (dict(format="other"), "not a saved analysis"),
        (dict(settings=dict(m=99)), "m should be a whole number"),
        (dict(recordings=[dict(name=3, sha256="", group="")]), "name has the wrong type"),
        (dict(files=7), "wrong shape"),
        (dict(subject_table={}), "lacks"),
    ],
)
def test_a_newer_or_damaged_file_gets_a_message(change, words):
    with pytest.raises(hrv.InputError, match=words):
        read_saved("a.json", json.dumps(json.loads(VERSION_1.read_bytes()) | change).encode())


def test_a_mutated_analysis_opens_or_is_refused():
    rng, refused = np.random.default_rng(0), 0
    for _ in range(300):
        try:
            read_saved("a.json", mutated(VERSION_1.read_bytes(), rng))
        except hrv.InputError:
            refused += 1
    assert 100 < refused < 300


def test_users_text_is_never_a_formula():
    names = ["=1+1", "+1", "-a", "@x", "\t=1", " =1", "a;=1", "plain"]
    rows = list(csv.reader(io.StringIO(to_csv(pd.DataFrame({"=name": names, "value": -1.5})).decode("utf-8-sig"))))
    assert not any(part.strip().startswith(tuple("=+-@")) for row in rows for part in row[0].split(";"))
    assert rows[-1] == ["plain", "-1.5"]


def test_the_report_keeps_users_text_as_text(simulated, analyse):
    bad = "</script><img src=x onerror=alert(1)>"
    members = tuple(
        replace(m, group=bad + m.group, recording=replace(m.recording, name=bad + m.recording.name))
        for m in simulated.members[50:70]
    )
    html = report_html(analyse(replace(simulated, members=members)), "Recording", [bad]).decode()
    assert "<img src=x" not in html
    assert html.count("* plotly.js v") == 1
    for words in ("20 simulated recordings", "Tachogram", "Log-rank", "Versions", '"showSendToCloud": false'):
        assert words in html


def test_the_methods_paragraph_follows_the_settings(simulated, analyse):
    settings = dict(
        measure="fuzzyen", n=3, c=0.69, beats="nn", window="clock", detrend=500, test="welch", seed=7, N=1200
    )
    analysis = analyse(simulated, **settings)
    text = methods_paragraph(analysis, {"heatmap": search(Comparison(analyse(simulated)))})
    for words in (
        "n = 3",
        "0.69",
        "two normal beats",
        "1,200 intervals from 18:00",
        "λ = 500",
        "Welch",
        "seed 7",
        "permutations",
    ):
        assert words in text
    assert "Cox" not in text


def test_the_methods_paragraph_claims_only_what_was_done(simulated, analyse):
    unlabelled = uploaded_dataset([Recording("a", np.array(intervals(1)) * 4.0)]).cohort
    text = methods_paragraph(analyse(unlabelled, beats="nn"), {})
    assert "normal beats" not in text
    assert "left out for 1 recording, as the recording is shorter" in text
    analysis = analyse(simulated, beats="nn", correction="interpolate")
    text = methods_paragraph(analysis, {"heatmap": search(Comparison(analysis))})
    assert "interpolation" not in text
    assert "here that was the Wilcoxon" in text


def test_opening_an_analysis_of_other_data_loses_nothing():
    app = visit("Data")
    upload(app, "RR intervals", {f"own-{name}": text for name, text in tachograms(3).items()})
    upload(app, "An analysis", {"analysis.json": VERSION_1.read_bytes()})
    upload(app, "RR intervals", {"p1.txt": version_1_files()[0]["p1.txt"]})
    press(app, "Go on without")
    press(app, "Use everyone")
    assert app.dataframe[-1].value["Recording"].tolist() == ["own-p0.txt", "own-p1.txt", "own-p2.txt", "p1.txt"]


def test_another_subject_table_than_the_saved_one_is_named():
    app = visit("Data")
    upload(app, "An analysis", {"analysis.json": VERSION_1.read_bytes()})
    upload(app, "RR intervals", version_1_files()[0])
    upload(app, "A table", {"other.csv": "subject,time,event\np0,4,1\np1,5,0\n"})
    assert "subject table differs" in said(app.warning)


def test_measure(tmp_path, capsys):
    x = np.r_[np.array(intervals(1)) * 4.0, 9000]
    good, bad = tmp_path / "good.txt", tmp_path / "bad.txt"
    np.savetxt(good, x)
    bad.write_text("nothing")
    assert main(["measure", str(bad), str(good), str(tmp_path / "absent.txt")]) == 1
    out, err = capsys.readouterr()
    rows = pd.read_csv(io.StringIO(out))
    assert list(rows) == ["file", "intervals", *MEASURES]
    assert rows.iloc[0].tolist() == pytest.approx(
        [str(good), 401, *(hrv.entropy(x, name) for name in MEASURES)], nan_ok=True
    )
    assert all(words in err for words in ("bad.txt", "absent.txt", "sdann, sdnnidx undefined"))

    assert (
        main(["measure", "--m", "3", str(good), "--N", "200", "--r-unit", "ms", "--r", "30", "--measures", "apen"]) == 0
    )
    row = pd.read_csv(io.StringIO(capsys.readouterr().out)).iloc[0].tolist()
    assert row[1:] == pytest.approx([200, definitions.entropy(x[100:300], "apen", m=3, r=30, r_unit="ms")])

    assert main(["measure", str(good), "--offset", "300", "--N", "50", "--measures", "mean_nn"]) == 0
    assert pd.read_csv(io.StringIO(capsys.readouterr().out))["mean_nn"][0] == pytest.approx(x[300:350].mean())


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two worker processes on loopback."""
    from distributed import Client

    file, log = tmp_path / "scheduler.json", (tmp_path / "log").open("w")
    shared = [
        "--scheduler-file",
        str(file),
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
    ]
    commands = [["dask_scheduler", "--port", "0"], *[["dask_worker", "--no-nanny", "--nthreads", "1"]] * 2]
    start = dict(stdout=log, stderr=log, env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])})
    processes = [
        subprocess.Popen([sys.executable, "-m", f"distributed.cli.{name}", *flags, *shared], **start)
        for name, *flags in commands
    ]
    try:
        with Client(scheduler_file=str(file), timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, 60)
            yield client, processes[1]
    finally:
        for process in processes:
            process.kill()
            process.wait()
        log.close()


def test_a_cluster_gives_identical_results_when_a_worker_dies(cluster, tmp_path):
    client, worker = cluster
    address = client.scheduler.address
    records = list(np.random.default_rng(0).normal(800, 40, (60, 3000)))
    grid = dict(r=[0.1, 0.2], N=[500, 3000, 4000])
    done_when_killed = []

    def kill_midway():
        for _ in range(6000):
            done = sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())
            if done >= 10:
                worker.kill()
                done_when_killed.append(done)
                return
            time.sleep(0.01)

    killer = threading.Thread(target=kill_midway)
    killer.start()
    spread = hrv.sweep(records, ["sampen", "fuzzymen"], scheduler=address, **grid)
    killer.join()
    assert 10 <= done_when_killed[0] < 60
    assert spread.identical(hrv.sweep(records, ["sampen", "fuzzymen"], **grid))

    (path := tmp_path / "a.json").write_bytes(
        describe_analysis("Heatmap", Settings(N=200), simulated_dataset(1)).to_json()
    )
    assert main(["run", str(path), "--out", str(tmp_path / "there"), "--scheduler", address]) == 0
    assert main(["run", str(path), "--out", str(tmp_path / "here")]) == 0
    for table in ("heatmap", "flip-flop", "cox"):
        assert (tmp_path / f"there/tables/{table}.csv").read_bytes() == (
            tmp_path / f"here/tables/{table}.csv"
        ).read_bytes()
