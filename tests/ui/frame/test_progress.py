"""The bar of slow work."""

from itertools import count
from types import SimpleNamespace

from hrv_ui.frame import progress


def test_a_bar_that_stands_still_sends_nothing_and_can_still_be_superseded(monkeypatch):
    events = []
    place = SimpleNamespace(progress=lambda share, text: events.append(text))
    monkeypatch.setattr(progress, "st", SimpleNamespace(empty=lambda: place))
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=count().__next__))
    monkeypatch.setattr(progress._internals, "stop_if_superseded", lambda: events.append("asked"))
    bar = progress.Bar("Computing…")
    for share in (0.0, 0.001, 0.5, 0.5):
        bar(share)
    assert events == ["Computing… 0%", "asked", "Computing… 50%", "asked"]
