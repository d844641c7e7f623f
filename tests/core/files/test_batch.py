"""Folders and archives."""

import pytest
from support.beat_files import rows, zipped
from support.mirror import write_record

import hrv_core as hrv
from hrv_core._base import ReadingWarning

pytestmark = pytest.mark.filterwarnings("error::hrv_core._base.ReadingWarning")


@pytest.mark.parametrize("as_archive", [False, True])
def test_sub_folders_become_groups_and_a_bad_file_costs_only_itself(write, tmp_path, as_archive):
    record = write_record(tmp_path / "elsewhere", "c", [250, 450, 650])
    files = {"study/ill/a.txt": rows("{ms}"), "study/ill/bad.txt": "", "study/well/deep/b.csv": rows("{s}")}
    files |= {f"study/well/c.{kind}": record.with_suffix(f".{kind}").read_bytes() for kind in ("atr", "hea")}
    for name, content in files.items():
        write(content, name)
    with pytest.warns(ReadingWarning, match="bad.txt is empty"):
        found = hrv.read_recordings(write(zipped(files), "all.zip") if as_archive else tmp_path / "study")
    assert [(each.group, each.rr_ms.size) for each in found] == [("ill", 120), ("well", 2), ("well", 120)]
