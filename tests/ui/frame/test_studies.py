"""The Studies page."""

from support.app import press, said, visit


def test_a_study_opens_in_the_explorer():
    app = visit("studies", study="mayer2016")
    press(app, "Run it")
    assert "simulated people" in said(app.markdown)
    app.button(key="open_6").click().run()
    assert "corrected for choosing the cut-off" in said(app.markdown)
    assert app.selectbox(key="preset").value == "2016-1"
