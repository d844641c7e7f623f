"""Links that the dashboard cannot follow as they are."""

from support.app import said, visit


def test_a_bad_link_is_reported():
    app = visit("flip_flop", r="-3", N="500", cohort="physionet", records="../x")
    assert "not a database name" in said(app.warning)
    assert "has no “Helthy”" in said(visit("heatmap", first="Helthy").warning)
    app = visit("flip_flop", r="-3", N="500")
    assert "The link gives r as" in said(app.warning)
    assert (app.slider(key="r_sd").value, app.select_slider(key="N").value) == (0.2, 500)


def test_a_name_that_the_cohort_lacks_leaves_the_link_before_the_sidebar_is_drawn():
    app = visit("flip_flop", groups=["Simulated healthy", "Helthy"], recording="nobody", m="3")
    assert "has no “Helthy”" in said(app.warning)
    assert "has no “nobody”" in said(app.warning)
    assert set(app.query_params) == {"measure", "m"}
    assert not app.slider(key="m").set_value(2).run().warning
