"""Every released command, flag and environment variable."""

import io
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import definitions
from support.released_data import annotations, header, intervals, write_download_cache

from hrv_core._prepare import artefacts
from hrv_ui.__main__ import main

MEASURED = Path(__file__).with_name("measured.csv")
SOME = "--measures apen,sampen,fuzzymen,rmssd"
COMMANDS = [
    "a.txt",
    *(
        f"{arguments} {SOME}"
        for arguments in (
            "a.txt",
            "a.txt --m 3",
            "a.txt --r 0.35",
            "a.txt --r-unit chon --r 1",
            "a.txt --r-unit chon_s --r 0.1",
            "a.txt --r-unit ms --r 12",
            "a.txt --n 3",
            "a.txt --n-f 1",
            "a.txt --r-f 0.4",
            "a.txt --c 0.69",
            "a.txt --N 200",
            "a.txt --N 200 --window start",
            "a.txt --N 200 --offset 30",
            "day.atr --N 200 --clock-h 19.5",
            "day.atr --N 200 --window sleep",
            "day.atr --N 200 --window wake",
            "day.atr --N 200 --beats nn",
            "a.txt --shortest-ms 700",
            "a.txt --longest-ms 950",
            "a.txt --correction remove",
            "a.txt --correction interpolate",
            "a.txt --correction random",
            "a.txt --correction random --seed 2",
            "a.txt --detrend 500",
            "two.csv --column second",
            "two.csv --column 1",
            "a.txt --unit samples --rate-hz 800",
            "a.txt --rate-hz 1200",
            "times.txt --holds times --unit ms",
        )
    ),
]


def write_files(folder):
    (folder / "a.txt").write_text("\n".join(map(str, intervals(0))))
    (folder / "two.csv").write_text("first,second\n" + "".join(map("{},{}\n".format, intervals(1), intervals(2))))
    (folder / "times.txt").write_text("\n".join(str(sum(intervals(3)[:k])) for k in range(1, 300)))
    (folder / "day.atr").write_bytes(annotations(4, 32_000))
    (folder / "day.hea").write_bytes(header("day"))


def rmssd_of_neighbours(arguments):
    """The release took a successive difference across a removed interval. None where the arguments remove none."""
    x, length = np.array(intervals(0), float), None
    if "--shortest-ms" in arguments:
        kept = x >= 700
    elif "--longest-ms" in arguments:
        kept = x <= 950
    elif "--correction remove" in arguments:
        kept = artefacts.detect(x, 1.0) == 0
    elif "--beats nn" in arguments:
        x, length = np.array(intervals(4, 32_000)) // 4 * 4.0, 200
        kept = ~np.isin(np.arange(x.size) % 97, (95, 96))
    else:
        return None
    taken = np.flatnonzero(kept)
    if length:
        taken = taken[(taken.size - length) // 2 :][:length]
    return np.sqrt(np.mean(np.diff(x[taken])[np.diff(taken) == 1] ** 2))


@pytest.mark.parametrize("arguments", COMMANDS)
def test_measure_prints_what_it_printed(arguments, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_files(tmp_path)
    assert main(["measure", *arguments.split()]) == 0
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out)).iloc[0]
    expected = pd.read_csv(MEASURED, index_col="arguments").loc[arguments].dropna()
    expected["rmssd"] = rmssd_of_neighbours(arguments) or expected["rmssd"]
    assert [name for name in printed.dropna().index if name in expected] == list(expected.index)
    assert printed[expected.index].tolist() == pytest.approx(expected.tolist())


def test_measure_takes_a_scale_several_windows_and_dither(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_files(tmp_path)

    def printed(arguments):
        assert main(["measure", "a.txt", *arguments.split()]) == 0
        return pd.read_csv(io.StringIO(capsys.readouterr().out)).iloc[0, -1]

    x = np.array(intervals(0), float)
    assert printed("--measures sampen --scale 3") == pytest.approx(definitions.entropy(x, "sampen", scale=3))
    halves = x[:350].std(ddof=1), x[350:].std(ddof=1)
    assert printed("--measures sdnn --N 350 --windows 2") == pytest.approx(np.mean(halves))
    assert 0 < abs(printed("--measures mean_nn --dither") - x.mean()) < 0.1
    with pytest.raises(SystemExit, match="2"):
        printed("--windows 2")
    assert "--windows needs --N" in capsys.readouterr().err


def test_fetch_takes_its_flags_and_variables_and_keeps_the_released_cache(tmp_path, monkeypatch, capsys):
    write_download_cache(mirror := tmp_path / "mirror")
    monkeypatch.setenv("HRV_PHYSIONET_URL", str(mirror))
    monkeypatch.setenv("HRV_CACHE_DIR", str(cache := tmp_path / "moved"))
    assert main(["fetch", "calm/1.0.0", "rough", "--records", "r0,r2", "--annotator", "atr"]) == 0
    assert "4 records" in capsys.readouterr().out
    assert sorted(path.name for path in cache.glob("calm/1.0.0/*.atr")) == ["r0.atr", "r2.atr"]

    monkeypatch.setenv("HRV_PHYSIONET_URL", str(tmp_path / "offline"))
    monkeypatch.setenv("HRV_CACHE_DIR", str(mirror))
    assert main(["fetch", "calm", "rough"]) == 0
    assert "6 records" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("command", "flags"),
    [
        ("run", "--out --data --scheduler --longest-ms"),
        ("fetch", "--records --annotator --sample"),
        ("measure", "--measures --rate-hz"),
    ],
)
def test_each_command_has_its_help(command, flags, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    out = capsys.readouterr().out
    assert set(flags.split()) <= set(out.split())
    assert f"examples:\n  hrv-explorer {command} " in out


def test_exit_statuses(tmp_path, capsys):
    assert main(["--help"]) == main(["-h"]) == 0
    assert main(["measure", str(tmp_path / "absent.txt")]) == 1
    assert main(["run", str(tmp_path / "absent.json"), "--out", str(tmp_path), "--data", str(tmp_path)]) == 1
    assert main(["mesure"]) == 2
    with pytest.raises(SystemExit, match="2"):
        main(["measure", "a.txt", "--m", "0"])


@pytest.mark.parametrize(("flags", "address"), [([], "127.0.0.1"), (["--server.address", "127.0.0.2"], "127.0.0.2")])
def test_the_dashboard_takes_streamlits_flags_and_listens_on_loopback_without(flags, address, monkeypatch):
    started = []
    monkeypatch.setattr(os, "environ", {k: v for k, v in os.environ.items() if not k.startswith("STREAMLIT")})
    monkeypatch.setattr("streamlit.web.cli._main_run", lambda *_, flag_options: started.append(flag_options))
    with pytest.raises(SystemExit):
        main(flags)
    assert (started[0]["server_address"], started[0]["browser_gatherUsageStats"]) == (address, False)
