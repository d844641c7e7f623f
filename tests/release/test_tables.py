"""`run` still writes the tables that the release wrote for these saved analyses."""

import json
from pathlib import Path

import pandas as pd
import pytest
from support.released_data import write_download_cache, write_study

from hrv_ui.__main__ import main

HERE = Path(__file__).parent

# A folder of tables/, and the saved analysis, page and settings that gave it.
WHOLE = {
    "uploads": ("uploads", "Start", {}),
    "simulated": ("simulated", "Heatmap", {}),
    "physionet": ("physionet", "Recording", {}),
}
# Of these, only the page's own tables are kept.
ONE_PAGE = {
    "counting": ("uploads", "Recording", dict(recording_view="counting", recording="p03.txt", N=60)),
    "two-recordings": ("uploads", "Flip-flop", dict(curves="recordings", all_measures=True)),
    "lines": ("uploads", "Heatmap", dict(all_measures=True, test="ranksum")),
    "cox-search": ("uploads", "Survival", dict(view="search", box_cox=False)),
    "parameter-sets": ("simulated", "Survival", dict(view="sets")),
    "ranking": ("uploads", "Compare measures", dict(by="Sex")),
    "roc": ("uploads", "Compare measures", dict(compare_view="roc")),
    "correlation": ("uploads", "Compare measures", dict(compare_view="correlation")),
    "trees": ("uploads", "Compare measures", dict(compare_view="trees")),
    "robustness": ("simulated", "Robustness", dict(fault="ectopic", beside=["rmssd"])),
    "beta": ("uploads", "Calibration", dict(N=60)),
    "length": ("uploads", "Calibration", dict(calibration_view="length")),
    "sleep": ("physionet", "Calibration", dict(calibration_view="sleep")),
}


def run(folder, analysis, page, settings):
    """With no network, so PhysioNet's records have to come from the release's cache."""
    write_study(folder)
    write_download_cache(folder / "cache")
    saved = json.loads((HERE / "analyses" / f"{analysis}.json").read_bytes())
    saved["page"] = page
    saved["settings"] |= settings
    (folder / "analysis.json").write_text(json.dumps(saved))
    assert main(["run", str(folder / "analysis.json"), "--out", str(folder / "out")]) == 0
    return folder / "out"


@pytest.mark.parametrize("case", WHOLE | ONE_PAGE)
def test_the_released_tables(case, tmp_path):
    out = run(tmp_path, *(WHOLE | ONE_PAGE)[case])
    released = sorted((HERE / "tables" / case).glob("*.csv"))
    assert released
    for path in released:
        expected, written = pd.read_csv(path), pd.read_csv(out / "tables" / path.name)
        # A later release may add columns.
        pd.testing.assert_frame_equal(
            written[expected.columns], expected, check_dtype=False, rtol=1e-6, atol=1e-9, obj=path.name
        )
        if path.stem not in ("cox", "measures", "recordings"):
            assert (out / "figures" / f"{path.stem}.html").is_file()
    assert (out / "report.html").is_file()
