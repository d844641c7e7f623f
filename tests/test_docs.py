"""The manual's examples and links."""

import doctest
import re
import shlex
import warnings
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest
from mirror import write_record
from test_pages import charts, visit

from hrv_core._dataset import simulated_dataset
from hrv_core._export.saved import describe_analysis
from hrv_core._measures.registry import MEASURES
from hrv_core._settings.settings import KINDS, Settings
from hrv_ui._cli import main
from hrv_ui._entry import PAGES

ROOT = Path(__file__).parents[1]
TEXTS = {path: path.read_text("utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def everywhere(pattern):
    return [found for text in TEXTS.values() for found in re.findall(pattern, text, re.MULTILINE)]


@pytest.mark.parametrize("path", [path for path, text in TEXTS.items() if ">>>" in text], ids=lambda path: path.name)
def test_python_examples(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with warnings.catch_warnings(action="ignore"):  # the peers warn on import
        failed, tried = doctest.testfile(str(path), module_relative=False, encoding="utf-8")
    assert tried
    assert not failed


@pytest.mark.parametrize("command", everywhere(r"^hrv-explorer (.*)"))
def test_commands(command, tmp_path, monkeypatch, serve):
    monkeypatch.chdir(tmp_path)
    np.savetxt("holter.txt", np.random.default_rng(0).normal(800, 40, 2000))
    Path("analysis.json").write_bytes(describe_analysis("Start", Settings(), simulated_dataset(1)).to_json())
    for name in ("100", "101"):
        write_record(tmp_path / "mitdb/1.0.0", name, [250, 450, 650])
    serve(tmp_path)
    assert main(shlex.split(command)) == 0


@pytest.mark.parametrize("link", everywhere(r"\((http://localhost:8501/[^)]*)\)"))
def test_the_lessons_links_open(link):
    address = urlsplit(link)
    page = next(title for title, path in PAGES.items() if path == f"pages{address.path}.py")
    query = dict(parse_qsl(address.query))
    app = visit(page, **query)
    assert query.keys() <= KINDS.keys()
    assert not app.warning
    assert charts(app) or page == "Studies"


def test_links_between_pages_lead_somewhere_and_every_measure_is_defined():
    links = [path.parent / link for path, text in TEXTS.items() for link in re.findall(r"\]\((?!http)([^)#]+)", text)]
    assert links
    assert [link for link in links if not link.is_file()] == []
    assert [name for name in MEASURES if f"`{name}`" not in TEXTS[ROOT / "docs/methods.md"]] == []
