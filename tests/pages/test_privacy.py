"""A patient's name, number and date of birth get from a file into nothing that the dashboard shows or writes."""

import io
import re

import openpyxl
from plotly.offline import get_plotlyjs
from support.app import said, upload, visit
from support.signal_files import BEATS, ECG, PRIVATE, RATE, edf_ecg, ishne, ishne_annotations, wfdb_files

from hrv_core._analysis.recordings import Spot, by_recording
from hrv_core._export import describe_analysis, report_html, result_csv, values_workbook


def watch(name_key, born_key, rate_key):
    keys = f'{name_key},Zebulon Quixote\n{born_key},"May 2, 1951"\nRecorded Date,2021-05-01 18:30:00 +0200\n'
    return f"{keys}{rate_key},{RATE} hertz\n\n\nLead,Lead I\nUnit,µV\n\n" + "\n".join(f"{uv}.5" for uv in ECG)


def test_no_page_link_or_export_holds_them():
    steps = (BEATS * RATE).round().astype(int)
    whole = {
        "a.edf": edf_ecg(),
        "b.ecg": ishne(),
        "c.ecg": ishne(),
        "c.ann": ishne_annotations("N" * steps.size, [steps[0], *(steps[1:] - steps[:-1])]),
        "d.csv": watch("Name", "Date of Birth", "Sample Rate"),
        "e.csv": watch("Nom", "Date de naissance", "Fréquence d’échantillonnage"),
        **wfdb_files("f"),
    }
    damaged = {f"cut {size} {name}": whole[name][:size] for name in ("a.edf", "b.ecg", "d.csv") for size in (60, 200)}
    app = visit("data")
    upload(app, "RR intervals", whole | damaged)
    outcomes = list(app.session_state["uploads"].values())
    recordings = [recording for outcome in outcomes for recording in outcome.recordings]
    assert len(recordings) == 6

    next(box for box in app.multiselect if box.label == "Files").set_value([each.name for each in recordings]).run()
    shown = []

    def look():
        shown.extend(str(element.proto) for element in app._tree if hasattr(element, "proto"))
        shown.extend(table.value.to_csv() for table in (*app.dataframe, *app.table))
        shown.append(str(dict(app.query_params)))

    look()
    for recording in recordings:
        app.session_state["settings"] = app.session_state["settings"].changed(recording=recording.name, N=None)
        app.session_state["ecg_spot"] = recording.digest, Spot(5)
        visit("recording", app, recording=recording.name)
        assert "The picked interval" in said(app.markdown)
        look()

    analysis, dataset = app.session_state["analysis"], app.session_state["datasets"]["upload"][1]
    report = report_html(analysis, "recording", dataset).decode().replace(get_plotlyjs(), "")
    assert "ECG of" not in report  # the strip, with its samples
    shown += [report, result_csv(by_recording(analysis), analysis).decode()]
    shown += [str(list(sheet.values)) for sheet in openpyxl.load_workbook(io.BytesIO(values_workbook(analysis)))]
    shown.append(describe_analysis("data", analysis.settings, dataset, outcomes).to_json().decode())
    # Digits also turn up inside numbers, digests and packed arrays.
    words = [rf"(?<![\w.+/]){word}(?![\w+/])" if word.isdecimal() else word for word in PRIVATE]
    assert not re.findall("|".join([*words, "ID770077"]), " ".join(shown), re.IGNORECASE)
