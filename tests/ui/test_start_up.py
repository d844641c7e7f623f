"""What the first visitors and the commands import."""

import subprocess
import sys

import pytest
from support.paths import ROOT


def test_simultaneous_first_visitors_do_not_deadlock_on_imports():
    scripts = [ROOT / "app.py", *sorted(ROOT.glob("pages/*.py"))]
    imports = [
        [line for line in path.read_text("utf-8").splitlines() if line.startswith(("import ", "from "))]
        for path in scripts
    ]
    code = f"""
from concurrent.futures import ThreadPoolExecutor
import streamlit
list(ThreadPoolExecutor(20).map(lambda lines: exec(chr(10).join(lines), {{}}), {imports!r}))
"""
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True, timeout=120)


@pytest.mark.parametrize(
    ("code", "not_needed"),
    [
        ("from hrv_ui.commands import main; main(['--version'])", "numba pandas streamlit"),
        ("import hrv_core as hrv; hrv.entropy, hrv.sweep, hrv.read_recording", "pandas plotly requests scipy.special"),
        ("import hrv_ui.commands.measure", "plotly requests scipy.special streamlit"),
        ("import hrv_ui._internals, hrv_ui._threads", "hrv_core numba pandas"),
        ("import hrv_ui._loaded", "openpyxl scipy.stats sklearn statsmodels wfdb xarray"),
    ],
)
def test_slow_libraries_wait_until_they_are_needed(code, not_needed):
    loaded = subprocess.check_output(
        [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"], cwd=ROOT, text=True
    )
    assert set(not_needed.split()) & set(loaded.split()) == set()


def test_threads_may_be_the_first_to_use_the_library():
    code = "import hrv_core as hrv; from concurrent.futures import ThreadPoolExecutor as Pool\n"
    code += "assert all(map(callable, Pool(20).map(lambda name: getattr(hrv, name), dir(hrv) * 2)))"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True, timeout=120)
