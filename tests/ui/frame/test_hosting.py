"""Limits on a shared server."""

from support.app import charts, said, visit


def test_a_shared_server_refuses_heavy_work_with_its_cost_and_the_command(monkeypatch):
    monkeypatch.setenv("HRV_MAX_SECONDS", "2")
    app = visit("heatmap", measure="fuzzymen", N="all", detrend="500", x="m", y="n", m_range="1_7")
    assert "This would take about" in said(app.warning)
    assert app.code[0].value.startswith("hrv-explorer run")
    assert charts(visit("heatmap", measure="fuzzymen"))
