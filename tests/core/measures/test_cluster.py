"""Work spread over a Dask cluster."""

import os
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from support.paths import ROOT
from support.released_data import write_study

import hrv_core as hrv
from hrv_core._datasets import simulated_dataset
from hrv_core._export import describe_analysis
from hrv_core._settings import Settings
from hrv_ui.commands import main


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
    start = dict(stdout=log, stderr=log, env=os.environ | {"PYTHONPATH": str(ROOT)})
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
        describe_analysis("heatmap", Settings(N=200), simulated_dataset(1)).to_json()
    )
    assert main(["run", str(path), "--out", str(tmp_path / "there"), "--scheduler", address]) == 0
    assert main(["run", str(path), "--out", str(tmp_path / "here")]) == 0
    for table in ("heatmap", "flip-flop", "cox"):
        assert (tmp_path / f"there/tables/{table}.csv").read_bytes() == (
            tmp_path / f"here/tables/{table}.csv"
        ).read_bytes()


def test_analyse_does_its_work_on_the_cluster(cluster, tmp_path):
    client, _ = cluster
    write_study(tmp_path)
    cohort = hrv.load_cohort(tmp_path / "holters", tmp_path / "subjects.csv")
    here = hrv.analyse(cohort, "heatmap", N_range=(100, 300))
    there = hrv.analyse(cohort, "heatmap", N_range=(100, 300), scheduler=client.scheduler.address)
    assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) >= len(cohort)
    assert (there.sentence, there.notes) == (here.sentence, here.notes)
    assert there.table().equals(here.table())
