"""Tables as CSV."""

import csv
import io

import pandas as pd

from hrv_core._export import to_csv


def test_users_text_is_never_a_formula():
    names = ["=1+1", "+1", "-a", "@x", "\t=1", " =1", "a;=1", "plain"]
    rows = list(csv.reader(io.StringIO(to_csv(pd.DataFrame({"=name": names, "value": -1.5})).decode("utf-8-sig"))))
    assert not any(part.strip().startswith(tuple("=+-@")) for row in rows for part in row[0].split(";"))
    assert rows[-1] == ["plain", "-1.5"]
