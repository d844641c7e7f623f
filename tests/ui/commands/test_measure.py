"""`hrv-explorer measure`."""

import io

import numpy as np
import pandas as pd
import pytest
from support import definitions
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
