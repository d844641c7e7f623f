"""A report as one HTML file that needs no network, and the same results as a folder of files."""

from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from pathlib import Path

import plotly.graph_objects as go
import plotly.io
from plotly.offline import get_plotlyjs

from hrv_core._analysis.analysis import Analysis
from hrv_core._analysis.result import Result
from hrv_core._analysis.subgroups import subgroup_sentence
from hrv_core._analysis.views import report_pages
from hrv_core._errors import InputError
from hrv_core._export.methods import methods_paragraph, version
from hrv_core._export.tables import result_csv
from hrv_core._figures.registry import figure_of

_CONFIG = dict(displaylogo=False, showSendToCloud=False, toImageButtonOptions=dict(format="svg"))
_PACKAGES = ("hrv-entropy-explorer", "numpy", "numba", "scipy", "statsmodels", "scikit-learn", "plotly")
_HEAD = """<!doctype html><html lang="en"><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval';
 style-src 'unsafe-inline'; img-src data: blob:">
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #222; width: 700px; margin: 2em auto; }
h2 { border-bottom: 1px solid #ccc; margin-top: 1.6em; break-after: avoid; }
figure { margin: 0; break-inside: avoid; } small, .note { color: #555; font-size: 12.5px; }
table { border-collapse: collapse; font-size: 11px; margin: 0.6em 0; } tr { break-inside: avoid; }
th, td { padding: 1px 5px; text-align: right; border-bottom: 1px solid #e4e4e4; }
@media print { body { margin: 0; } .modebar { display: none; } } @page { margin: 12mm; }
</style>"""


@dataclass(frozen=True)
class Item:
    page: str
    name: str
    result: Result | InputError


def _items(analysis: Analysis, page: str) -> Iterator[Item]:
    for title, parts_of in report_pages(analysis, page):
        try:
            parts = parts_of(analysis)
        except InputError as error:
            yield Item(title, title, error)
            continue
        for name, compute in parts.items():
            try:
                yield Item(title, name, compute())
            except InputError as error:
                yield Item(title, name, error)


def _figure_html(figure: go.Figure) -> str:
    content = figure.to_dict()
    content["layout"] |= dict(template=plotly.io.templates["plotly_white"].to_plotly_json(), width=700)
    options = dict(
        include_plotlyjs=False, full_html=False, validate=False, default_height=f"{content['layout']['height']}px"
    )
    return str(plotly.io.to_html(content, _CONFIG, **options))


def _item_html(item: Item) -> str:
    result = item.result
    if isinstance(result, InputError):
        return f"<p class=note>Not shown ({escape(item.name)}): {escape(str(result))}</p>"
    figure, table = figure_of(result), result.summary()
    html = f"<figure><p>{escape(result.sentence)}</p>{_figure_html(figure) if figure else ''}</figure>"
    if table is not None and not table.empty:
        html += "" if figure else f"<small>{escape(result.caption)}</small>"
        html += table.to_html(
            index=False, border=0, na_rep="–", float_format=lambda value: f"{value:.4g}".replace("-", "−"), escape=True
        )
    return html + "".join(f"<p class=note>{escape(note)}</p>" for note in result.notes)


def _document(analysis: Analysis, items: list[Item], problems: list[str]) -> str:
    cohort = analysis.whole
    shown = {item.name: item.result for item in items if isinstance(item.result, Result)}
    title = escape(f"HRV entropy: {cohort.title}")
    html = [
        _HEAD,
        f"<title>{title}</title><script>{get_plotlyjs()}</script><h1>{title}</h1><p>{escape(cohort.about)}</p>",
    ]
    html.append(f"<h2>Methods</h2><p>{escape(methods_paragraph(analysis, shown))}</p>")
    if subgroup := analysis.settings.subgroup:
        html.append(f"<p class=note>{escape(subgroup_sentence(cohort, subgroup))}</p>")
    for page in dict.fromkeys(item.page for item in items):
        html += [f"<h2>{page}</h2>", *(_item_html(item) for item in items if item.page == page)]
    versions = ", ".join(f"{name} {version(name)}" for name in _PACKAGES)
    sections = {"Not loaded or not matched": problems, "Data credits": cohort.citations, "Versions": [versions]}
    for heading, lines in sections.items():
        html += [f"<h2>{heading}</h2>", *(f"<p class=note>{escape(line)}</p>" for line in lines)] * bool(lines)
    return "\n".join([*html, "<p class=note>For research and teaching, not for diagnosis.</p></html>"])


def report_html(analysis: Analysis, page: str, problems: list[str]) -> bytes:
    return _document(analysis, list(_items(analysis, page)), problems).encode()


def write_results(analysis: Analysis, page: str, problems: list[str], folder: Path) -> list[str]:
    """Write report.html, tables/ and figures/, and return a line for each result that could not be computed."""
    for name in ("tables", "figures"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    items = list(_items(analysis, page))
    (folder / "report.html").write_text(_document(analysis, items, problems), "utf-8")
    (folder / "figures" / "plotly.min.js").write_text(get_plotlyjs(), "utf-8")
    for item in items:
        if isinstance(item.result, Result):
            (folder / "tables" / f"{item.name}.csv").write_bytes(result_csv(item.result, analysis))
            if figure := figure_of(item.result):
                html = (
                    f'<!doctype html><meta charset="utf-8"><script src="plotly.min.js"></script>{_figure_html(figure)}'
                )
                (folder / "figures" / f"{item.name}.html").write_text(html, "utf-8")
    return [f"{item.name}: {item.result}" for item in items if isinstance(item.result, InputError)]
