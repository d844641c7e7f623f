"""A report as one HTML file that needs no network, and the same results as a folder of files."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from html import escape
from itertools import groupby
from pathlib import Path

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from hrv_core._analysis import Analysis, Result, on_command_line
from hrv_core._base import InputError, TooHeavyError, version
from hrv_core._datasets import Dataset
from hrv_core._export.markup import figure_html, summary_html
from hrv_core._export.methods import methods_paragraph
from hrv_core._export.references import references_in
from hrv_core._export.tables import result_csv
from hrv_core._views import View, report_views

_PACKAGES = ("hrv-entropy-explorer", "numpy", "numba", "scipy", "scikit-learn", "plotly")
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
class _Item:
    heading: str
    name: str
    result: Result | InputError
    figure: go.Figure | None = None
    in_report: bool = True


def _items_of(view: View, analysis: Analysis) -> Iterator[_Item]:
    """A result that cannot be computed costs only itself."""
    results = view.results(analysis.settings)
    try:
        question = results.question(analysis)
    except InputError as error:
        yield _Item(view.title, view.title, error)
        return
    for name, part in results.parts.items():
        if not part.in_run:
            continue
        try:
            result = part.compute(question)
        except InputError as error:
            yield _Item(view.title, name, error)
        else:
            yield _Item(view.title, name, result, part.figure(result), part.in_report)


def _items(analysis: Analysis, address: str) -> Iterator[_Item]:
    for view in report_views(analysis.cohort, address):
        own = analysis.changed(**view.takes_over(address, analysis.cohort, analysis.settings))
        if view.address == address or analysis.limit_s <= view.unasked_s:
            yield from _items_of(view, own)
            continue
        for item in _items_of(view, replace(own, limit_s=view.unasked_s)):
            if isinstance(item.result, TooHeavyError):
                text = f"It would take about {item.result.cost}. To have it, save the analysis on {view.title}."
                item = replace(item, result=InputError(text))
            yield item


def _note(text: str) -> str:
    return f"<p class=note>{escape(text)}</p>"


def _item_html(item: _Item, said: set[str]) -> str:
    """A note that has been `said` is not given again."""
    result = item.result
    if isinstance(result, InputError):
        return _note(f"Not shown ({item.name}): {result}")
    drawn = figure_html(item.figure) if item.figure else ""
    html = f"<figure><p>{escape(result.sentence)}</p>{drawn}</figure>"
    if result.record:
        html += f"<p>{escape(result.record)}</p>"
    notes = [note for note in result.notes if note not in said]
    said.update(notes)
    return html + summary_html(result, has_figure=bool(drawn)) + "".join(map(_note, notes))


def _document(analysis: Analysis, items: list[_Item], dataset: Dataset) -> str:
    cohort, items = analysis.whole, [item for item in items if item.in_report]
    shown = {item.name: item.result for item in items if isinstance(item.result, Result)}
    methods = methods_paragraph(analysis, shown)
    title = escape(f"HRV entropy: {cohort.title}")
    html = [
        _HEAD,
        f"<title>{title}</title><script>{get_plotlyjs()}</script><h1>{title}</h1><p>{escape(cohort.about)}</p>",
        f"<h2>Methods</h2><p>{escape(methods)}</p>",
    ]
    if analysis.settings.subgroup:
        html.append(_note(analysis.subgroup.sentence))
    said: set[str] = set()
    for heading, of_page in groupby(items, lambda item: item.heading):
        html.append(f"<h2>{heading}</h2>")
        html += [_item_html(item, said) for item in of_page]
    versions = ", ".join(f"{name} {version(name)}" for name in _PACKAGES)
    sections = {
        "Not loaded or not matched": dataset.unused,
        "How the files were read": dataset.doubts(),
        "References": references_in(methods),
        "Data credits": cohort.citations,
        "Versions": [versions],
    }
    for heading, lines in sections.items():
        if lines:
            html.append(f"<h2>{heading}</h2>")
            html += map(_note, lines)
    html.append(_note("For research and teaching, not for diagnosis.") + "</html>")
    return "\n".join(html)


def report_html(analysis: Analysis, address: str, dataset: Dataset) -> bytes:
    """`address` is that of the page that the user was on."""
    return _document(analysis, list(_items(analysis, address)), dataset).encode()


def write_results(analysis: Analysis, address: str, dataset: Dataset, folder: Path) -> list[str]:
    """Write report.html, tables/ and figures/, and return lines on gaps and on what could not be computed."""
    for name in ("tables", "figures"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    items = list(_items(analysis, address))
    (folder / "report.html").write_text(_document(analysis, items, dataset), "utf-8")
    (folder / "figures" / "plotly.min.js").write_text(get_plotlyjs(), "utf-8")
    for item in items:
        if isinstance(item.result, Result):
            (folder / "tables" / f"{item.name}.csv").write_bytes(result_csv(item.result, analysis))
        if item.figure:
            head = '<!doctype html><meta charset="utf-8"><script src="plotly.min.js"></script>'
            (folder / "figures" / f"{item.name}.html").write_text(head + figure_html(item.figure), "utf-8")
    gaps = on_command_line(note for item in items if isinstance(item.result, Result) for note in item.result.notes)
    return gaps + [f"{item.name}: {item.result}" for item in items if isinstance(item.result, InputError)]
