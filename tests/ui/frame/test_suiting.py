"""What loading a cohort sets, proposes and offers."""

import numpy as np
import pytest
from support.app import charts, press, said, upload, visit
from support.designs import archive, before_and_after, heart, text, three_classes

from hrv_core._views import VIEWS


def uploaded(files, **link):
    app = visit("data", **link)
    upload(app, "RR intervals", {"study.zip": archive(files)})
    return app


@pytest.fixture
def paired():
    app = uploaded(before_and_after())
    press(app, "Use these groups and persons")
    return app


def test_short_recordings_set_n_and_its_range_in_the_link_and_say_so(paired):
    assert "N, is set to 250" in said(paired.info)
    link = paired.query_params
    assert (link["N"], link["N_range"], link["order"]) == ("250", "100_250", ["pre", "post"])
    assert not [trace for trace in charts(visit("heatmap", paired))[0]["data"] if "undefined" in trace.get("name", "")]


def test_the_fitted_n_stays_with_its_cohort_and_a_chosen_one_is_kept(paired):
    assert paired.selectbox(key="cohort").set_value("simulated").run().select_slider(key="N").value == 1000
    assert paired.selectbox(key="cohort").set_value("upload").run().select_slider(key="N").value == 250
    assert uploaded(before_and_after(), N="100").select_slider(key="N").value == 100


@pytest.mark.parametrize("length", [250, "All"])
def test_every_page_works_on_five_minutes(paired, length):
    paired.select_slider(key="N").set_value(length).run()
    for address in VIEWS.keys() - {"data", "survival", "studies"}:
        visit(address, paired)
        assert charts(paired), address
        assert not paired.warning, address


def test_one_stray_file_is_counted_at_the_top_and_a_button_brings_it_in():
    app = uploaded(before_and_after() | {"A13_pre.txt": heart(np.random.default_rng(0), 10, 120)})
    assert app.select_slider(key="N").value == 250
    assert "1 of 25 recordings is left out" in said(visit("flip_flop", app).main.markdown)
    press(app, "Set N to 100")
    assert "recordings is left out" not in said(app.main.markdown)


def test_unaccepted_pairs_are_brought_up_beside_the_answer():
    app = uploaded({"{1}/{0}.txt".format(*name[:-4].split("_")): x for name, x in before_and_after().items()})
    visit("groups", app).selectbox(key="measure").set_value("rmssd").run()
    assert "of the same 12 persons" in said(app.main.markdown)
    assert "no clear difference" in said(app.main.markdown)
    press(app, "Use these groups and persons")
    assert "is higher in pre than in post" in said(app.main.markdown)
    assert "file names suggest" not in said(app.main.markdown)


def test_different_persons_stay_unpaired():
    app = uploaded(before_and_after())
    press(app, "They are different persons")
    assert "pre (12) and post (12)." in said(app.main.markdown)
    assert "paired" not in [toggle.key for toggle in app.toggle]


@pytest.mark.parametrize("rows", ["file", "person"])
def test_a_table_names_the_persons(rows):
    app = uploaded(files := before_and_after())
    if rows == "file":
        lines = [f"{name},{name[:3]},{name[4:-4]},{20 + int(name[1:3])}" for name in files]
        upload(app, "A table", {"t.csv": "\n".join(["file,athlete,time,age", *lines])})
    else:
        upload(app, "A table", {"t.csv": "\n".join(["id,age", *(f"A{k:02},{20 + k}" for k in range(1, 13))])})
        press(app, "Use these groups and persons")
    assert not app.warning
    assert "pre (12) and post (12), with the same 12 persons in each" in said(app.main.markdown)
    assert "Against age" in visit("groups", app).selectbox(key="question").options


def test_the_order_can_be_changed_and_colours_stay(paired):
    def drawn():
        return [(trace["name"], trace["marker"]["color"]) for trace in charts(paired)[0]["data"] if "name" in trace]

    visit("groups", paired)
    before = drawn()
    press(visit("data", paired), "Move up")
    visit("groups", paired)
    assert drawn() == before[::-1]


def test_three_classes_are_compared_at_once_on_the_heatmap():
    app = visit("heatmap", uploaded(three_classes()[0]))
    assert app.query_params["compare"] == "all"
    assert any(test in charts(app)[0]["layout"]["title"]["text"] for test in ("ANOVA", "Kruskal"))


def test_one_upload_leads_to_its_recording_whole():
    app = visit("data")
    upload(app, "RR intervals", {"strap.txt": text(heart(np.random.default_rng(0), 10, 400))})
    assert "What does this heart do" in app.subheader[0].value
    assert app.select_slider(key="N").value == "All"


def test_files_that_come_later_are_counted_and_proposed_again(paired):
    rng = np.random.default_rng(1)
    upload(paired, "RR intervals", {f"A{k:02}_followup.txt": text(heart(rng, 10, 300)) for k in range(1, 13)})
    assert "12 recordings (A01_followup.txt" in said(visit("groups", paired).main.markdown)
    press(paired, "Use these groups and persons")
    assert paired.query_params["order"] == ["pre", "post", "followup"]
    assert "for want of a group" not in said(paired.main.markdown)


def test_a_links_order_waits_for_its_files():
    app = uploaded(before_and_after(), cohort="upload", order=["post", "pre"])
    press(app, "Use these groups and persons")
    assert app.query_params["order"] == ["post", "pre"]


def test_a_group_column_chosen_after_the_names_wins(paired):
    upload(paired, "A table", {"t.csv": "id,arm\n" + "".join(f"A{k:02},{'xy'[k % 2]}\n" for k in range(1, 13))})
    assert paired.selectbox(key="column_group").value == ""
    assert "y (12) and x (12)" in said(paired.selectbox(key="column_group").set_value("arm").run().main.markdown)
