"""The program that compiles ahead covers every kernel, with the types that the pages call it with."""

import json
import re
import subprocess
import sys

import pytest
from support.paths import ROOT

# In a process of its own, where no other test has called a kernel.
PAGES = """
import json
from hrv_core import _precompile
from hrv_core._base import KERNELS

def compiled():
    return [f"{kernel.__module__}.{kernel.__name__} {types}" for kernel in KERNELS for types in kernel.signatures]

list(_precompile.steps())
ahead = compiled()

from hrv_core._analysis import Analysis
from hrv_core._base import Cache
from hrv_core._data import simulate_cohort
from hrv_core._settings import Settings
from hrv_core._views import VIEWS

analysis = Analysis(simulate_cohort(1), Settings(N=200), Cache(10**8))
for address, tab in [
    *((address, "") for address in ("start", "recording", "groups", "flip_flop", "heatmap", "survival")),
    ("recording", "counting"),
    ("survival", "search"),
]:
    for measure in ("apen", "fuzzymen"):
        results = VIEWS[address].results(VIEWS[address].at_tab(analysis.settings, tab))
        question = results.question(analysis.changed(measure=measure))
        for part in results.parts.values():
            part.compute(question)
print(json.dumps([ahead, compiled()]))
"""


@pytest.fixture(scope="module")
def compiled():
    return json.loads(subprocess.check_output([sys.executable, "-c", PAGES], cwd=ROOT))


def test_the_pages_compile_nothing_more(compiled):
    ahead, after_the_pages = compiled
    assert after_the_pages == ahead


def test_every_kernel_in_the_source_is_compiled_once(compiled):
    written = [
        f"{'.'.join(path.relative_to(ROOT).with_suffix('').parts)}.{name}"
        for path in ROOT.glob("hrv_core/**/*.py")
        for name in re.findall(r"^@(?:vector_)?kernel\ndef (\w+)", path.read_text("utf-8"), re.MULTILINE)
    ]
    assert sorted(line.split()[0] for line in compiled[0]) == sorted(written)


def test_stored_kernels_run_without_numbas_compiler(compiled):
    code = "from hrv_core import _precompile; import sys; list(_precompile.steps()); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "numba.core.runtime" in loaded
    assert {"numba.np.linalg", "scipy.linalg"}.isdisjoint(loaded)
