"""Gestures in Chromium, each of which first waits for a sign that the page is ready for it."""

from playwright.sync_api import expect

from benchmarks.browser import CHART, figure, settle

# Streamlit makes a chart clickable some time after Plotly has drawn it. The pixel comes from the chart's own axes.
_POINT = f"""([x, y]) => {{
    const plot = document.querySelector('{CHART}'), layout = plot?._fullLayout;
    if (!layout?.clickmode.includes('select') || !plot._ev.listenerCount('plotly_selected')) return null;
    const box = plot.getBoundingClientRect();
    if (Math.abs(layout.width - plot.parentElement.clientWidth) > 1) return null;
    return [box.x + layout.xaxis._offset + layout.xaxis.d2p(x), box.y + layout.yaxis._offset + layout.yaxis.d2p(y)];
}}"""


def go_to(page, title, chart_title):
    """The last page's chart and sliders stay until the new one has run."""
    page.get_by_role("link", name=title, exact=True).first.click()
    expect(page.locator(".gtitle").first).to_contain_text(chart_title)
    settle(page)
    figure(page)


def click_cell(page, x, y, tooltip):
    """Plotly gives a click to the point whose tooltip is open."""
    page.mouse.move(*page.wait_for_function(_POINT, arg=[x, y]).json_value())
    expect(page.locator(f"{CHART} .hoverlayer").first).to_contain_text(tooltip)
    page.mouse.down()
    page.mouse.up()
