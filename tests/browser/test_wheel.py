"""The installed package."""

import subprocess
import sys
import zipfile

from benchmarks.browser import (
    ROOT,
    dashboard,
    figure,
)


def test_the_wheel_runs_from_any_folder_with_nothing_writable(page, tmp_path):
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, ROOT],
        check=True,
        capture_output=True,
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name.split("/")[0] for name in wheel.namelist() if "dist-info" not in name} == {"hrv_core", "hrv_ui"}
        wheel.extractall(site := tmp_path / "site")
    # A file in a folder's place stops even root from writing there.
    for package in list(site.rglob("__init__.py")):
        (package.parent / "__pycache__").touch()
    (blocked := tmp_path / "blocked").touch()
    environment = dict.fromkeys(("XDG_CACHE_HOME", "NUMBA_CACHE_DIR", "HRV_CACHE_DIR"), str(blocked / "x"))
    code = f"import sys, hrv_ui.commands as cli; assert {str(site)!r} in cli.__file__; sys.exit(cli.main())"
    with dashboard(environment | {"PYTHONPATH": str(site)}, [sys.executable, "-c", code], tmp_path) as server:
        page.goto(server.url + "heatmap")
        assert "ApEn" in figure(page)
        assert page.get_by_role("button", name="Deploy").count() == 0  # so the wheel's config.toml was read
