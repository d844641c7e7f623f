"""Drives the dashboard without a browser."""

import json

import numpy as np
from streamlit.testing.v1 import AppTest

from support.paths import ROOT

APP = str(ROOT / "app.py")


def visit(page, app=None, **link):
    app = app or AppTest.from_file(APP, default_timeout=120)
    app.query_params.update(link)
    app.switch_page(f"pages/{page}.py").run()
    assert not app.exception, app.exception[0].stack_trace
    return app


def charts(app):
    return [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]


def said(elements):
    return " ".join(element.value for element in elements).replace("\\", "").replace("\u2060", "")


def upload(app, label, files):
    uploader = next(widget for widget in app.file_uploader if label in widget.label)
    files = [
        (name, content.encode() if isinstance(content, str) else content, "text/plain")
        for name, content in files.items()
    ]
    uploader.set_value(files if label == "RR intervals" else files[0]).run()
    assert not app.exception, app.exception[0].stack_trace


def tachograms(count):
    rng = np.random.default_rng(0)
    return {
        f"p{k}.txt": "\n".join(map(str, rng.normal(800, 30 + k, 1100).round() / (1000 if k % 2 else 1)))
        for k in range(count)
    }


def press(app, label):
    next(button for button in app.button if label in button.label).click().run()
    assert not app.exception, app.exception[0].stack_trace
