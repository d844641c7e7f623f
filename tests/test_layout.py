"""Folders are entered at their `__init__`, and what is imported is declared. `lint-imports` holds the layers."""

import ast
import importlib
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
from support.paths import ROOT

from hrv_core._views import LINK_KINDS, VIEWS, Tabs

PACKAGES = ("hrv_core", "hrv_ui")
SOURCE = [ROOT / "app.py", *(path for top in (*PACKAGES, "pages") for path in (ROOT / top).rglob("*.py"))]


def imports(path):
    """Each module that a file imports, with the names that it takes from there."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, path
            yield node.module, [alias.name for alias in node.names]
        elif isinstance(node, ast.Import):
            yield from ((alias.name, []) for alias in node.names)


def test_a_folder_is_entered_at_its_init_for_what_that_offers():
    trespasses = []
    for path in SOURCE:
        for module, names in imports(path):
            target = ROOT.joinpath(*module.split("."))
            folder = target if target.is_dir() else target.parent
            if not module.startswith(PACKAGES) or folder == path.parent or folder.parent == ROOT:
                continue
            if target != folder or not set(names) <= set(importlib.import_module(module).__all__):
                trespasses.append(f"{path.relative_to(ROOT)} imports {names} from {module}")
    assert trespasses == []


def test_each_script_has_its_view():
    assert {path.stem for path in ROOT.glob("pages/*.py")} == set(VIEWS)


def normalised(requirement):
    return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")


@pytest.mark.parametrize("part", ["source", "tests and benchmarks"])
def test_every_library_that_is_imported_is_declared(part):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    required = set(map(normalised, project["dependencies"]))
    pinned = [line for line in (ROOT / "requirements.txt").read_text().splitlines() if not line.startswith("#")]
    assert set(map(normalised, pinned)) == required

    # Only a scheduler needs Dask, and only IPython calls the method that imports it.
    paths, declared = SOURCE, required | {"distributed", "ipython"}
    if part != "source":
        paths = [*ROOT.glob("tests/**/*.py"), *ROOT.glob("benchmarks/*.py")]
        declared |= {normalised(name) for extra in project["optional-dependencies"].values() for name in extra}
    used = {module.partition(".")[0] for path in paths for module, _ in imports(path)}
    distributions = packages_distributions()
    for name in used - sys.stdlib_module_names - {*PACKAGES, "benchmarks", "support"}:
        assert declared & set(map(normalised, distributions[name])), name


def test_no_result_is_named_like_a_setting():
    """Both are keys of Streamlit's elements, which must differ within a page."""
    for view in VIEWS.values():
        for results in view.shows.options.values() if isinstance(view.shows, Tabs) else [view.shows]:
            assert results.parts.keys().isdisjoint(LINK_KINDS)
