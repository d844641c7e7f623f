from hrv_ui.commands import terminal


def complained_during_work(capsys):
    with terminal.progress_bar("Working") as progress:
        progress(0.5)
        terminal.complain(["A remark."])
    return capsys.readouterr().err


def test_quick_work_shows_no_bar_beside_a_complaint(capsys, monkeypatch):
    monkeypatch.setattr(terminal, "_BAR_AFTER_S", 1000)
    assert complained_during_work(capsys) == "A remark.\n"


def test_slow_work_shows_a_bar_and_wipes_it(capsys, monkeypatch):
    monkeypatch.setattr(terminal, "_BAR_AFTER_S", 0)
    said = complained_during_work(capsys)
    assert "Working  50%" in said
    assert said.rstrip("\r").rpartition("\r")[2].isspace()
