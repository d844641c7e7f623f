"""`hrv-explorer measure`."""

import io

import numpy as np
import pandas as pd
import pytest
from support import definitions
from support import signal_files as made
from support.version_1 import samples

import hrv_core as hrv
from hrv_core._measures import MEASURES
from hrv_ui.commands import main


def test_measure(tmp_path, capsys):
    x = np.r_[np.array(samples(1)) * 4.0, 9000]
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


def test_an_ecg_says_how_it_was_read_and_a_record_is_measured_once(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    files = made.wfdb_files("a") | made.wfdb_files("b") | {"b.atr": made.wfdb_annotations(made.BEATS[:9])}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)

    def measured(arguments):
        assert main(["measure", *arguments.split(), "--measures", "mean_nn"]) == 0
        out, err = capsys.readouterr()
        return pd.read_csv(io.StringIO(out))[["file", "intervals"]].to_numpy().tolist(), err

    rows, err = measured("*")
    assert rows == [["a.dat", made.RR.size], ["b.atr", 8]]
    assert "a.dat: Beats found in channel II at 200 Hz, by detector " in err
    rows, err = measured("b")
    assert rows == [["b", 8]]
    assert "b: Beats read from b.atr. To find them in the ECG instead, give --holds ecg." in err
    assert measured("b.hea b.atr --holds ecg")[0] == [["b.hea", made.RR.size]]
    marks = made.stamps(range(30), [(time_s, "N") for time_s in made.BEATS])
    (tmp_path / "c.edf").write_bytes(made.edf_ecg(kind="EDF+C", texts=marks))
    assert "c.edf: Beats read from its annotations." in measured("c.edf")[1]
    assert "at 250 Hz" in measured("b.dat --column 2 --rate-hz 250")[1]
