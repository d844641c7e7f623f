"""Where the tables that `run` writes name a measure whose spelling on screen is another."""

import json
import re

import pandas as pd

from hrv_ui.__main__ import main
from support.paths import ROOT
from support.released_data import write_study

_NAME = re.compile(r"\b(meannn|sdnn|cvnn|sdann1|rmssd)\b", re.IGNORECASE)

CASES = {
    "recording": ("Recording", {}),
    "tertiles": ("Survival", dict(split="tertiles")),
    "cox-search": ("Survival", dict(view="search")),
    "ranking": ("Compare measures", {}),
    "roc": ("Compare measures", dict(compare_view="roc")),
    "correlation": ("Compare measures", dict(compare_view="correlation")),
    "trees": ("Compare measures", dict(compare_view="trees", seed=2)),
    "beta": ("Calibration", {}),
}


def run(folder, case, measure):
    write_study(folder)
    saved = json.loads((ROOT / "tests/release/analyses/uploads.json").read_bytes())
    saved["page"], settings = CASES[case]
    saved["settings"] |= settings | dict(measure=measure)
    (folder / "analysis.json").write_text(json.dumps(saved))
    assert main(["run", str(folder / "analysis.json"), "--out", str(folder / "out")]) == 0
    return folder / "out/tables"


def spellings(tables):
    """Lines of table, column and the name in its heading or cells."""
    found = set()
    for path in tables.glob("*.csv"):
        for column, cells in pd.read_csv(path, dtype=str, keep_default_na=False).items():
            text = " ".join([column, *cells.unique()])
            found |= {f"{path.stem} | {column} | {name}" for name in _NAME.findall(text)}
    return found
