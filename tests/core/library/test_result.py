"""How a result shows itself in a notebook."""

import plotly.io
import pytest
from IPython.core.formatters import DisplayFormatter
from support.beat_files import zipped
from support.released_data import intervals

import hrv_core as hrv

PLOTLY = "application/vnd.plotly.v1+json"


@pytest.fixture
def shown(monkeypatch):
    """What IPython sends to Jupyter for the last value of a cell."""
    outputs = []
    monkeypatch.setattr("IPython.display.display", lambda bundle, raw: outputs.append(bundle))
    monkeypatch.setattr(plotly.io.renderers, "default", "plotly_mimetype")

    def shown(value):
        DisplayFormatter().format(value)
        return outputs

    return shown


def test_the_sentence_stands_above_the_figure_and_the_notes_below(cohort, shown):
    result = hrv.analyse(cohort, "heatmap", N_range=(100, 200))
    sentence, figure, notes = shown(result)
    assert sentence["text/plain"] == result.sentence
    assert "higher in Control than in Patient" in sentence["text/html"]
    assert figure[PLOTLY]["data"][0]["type"] == "heatmap"
    assert figure[PLOTLY]["config"]["showSendToCloud"] is False
    assert "2,000 permutations" in notes["text/html"]
    assert result.sentence in repr(result)


def test_a_result_without_a_figure_shows_its_table(cohort, shown):
    result = hrv.analyse(cohort, "survival", result="cox", N=300)
    assert result.figure() is None
    assert "<th>Hazard ratio</th>" in shown(result)[-1]["text/html"]


def test_users_text_stays_text(tmp_path, shown):
    name = "<img src=x onerror=alert(1)>"
    files = {f"{name} {k % 2}/{name}{k}.txt": "\n".join(map(str, intervals(k, 150 + 50 * k))) for k in range(6)}
    (tmp_path / "a.zip").write_bytes(zipped(files))
    result = hrv.analyse(hrv.load_cohort(tmp_path / "a.zip"), "flip_flop", N=200)
    whole = result._repr_html_()
    assert "Plotly.newPlot" in whole
    for html in (whole, *(output["text/html"] for output in shown(result) if PLOTLY not in output)):
        assert "&lt;img src=x" in html
        assert "<img src=x" not in html
