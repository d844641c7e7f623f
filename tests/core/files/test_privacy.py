"""A header's name, ID and date of birth reach nothing that is shown or kept, however the file is damaged."""

import pytest
from support import signal_files as made

from hrv_core._files import Reading, arrange, read_file, unpack

SHORT = made.ECG[:400]  # too short for the detector, which never sees a header
FILES = {
    "a.edf": {"a.edf": made.edf({"ECG": SHORT.reshape(2, -1)}, 1, "EDF+C", made.stamps([0, 1], [(1, "Zebulon")]))},
    "a.bdf": {"a.bdf": made.edf({"ECG": SHORT.reshape(2, -1)}, bdf=True)},
    "a.ecg": {"a.ecg": made.ishne([SHORT])},
    "a.ann": {"a.ann": made.ishne_annotations("NNNN", [160, 150, 170, 160])},
    "a.hea": made.wfdb_files(ecg=SHORT) | {"a.qrs": made.wfdb_annotations()},
}


def assert_private(files, **reading):
    for file in arrange(file for name, content in files.items() for file in unpack(name, content)):
        outcome = read_file(file, Reading(**reading))
        texts = [outcome.error, *(f"{each.name} {each.read_as} {each.details}" for each in outcome.recordings)]
        assert not [word for word in made.PRIVATE if word in " ".join(texts).lower()], texts


@pytest.mark.parametrize("files", [{"a.edf": made.edf_ecg()}, {"a.ecg": made.ishne()}, made.wfdb_files()])
def test_whole_files(files):
    assert_private(files)
    assert_private(files, column="absent")


@pytest.mark.parametrize("name", FILES)
def test_damaged_headers(name):
    content = FILES[name][name]
    for at in range(0, min(len(content), 530), 3):
        before, after = content[:at], content[at:]
        for damaged in (before, after, before + after[1:], before + b"\n" + after[1:], before + b"9 " + after):
            assert_private(FILES[name] | {name: damaged}, holds="ecg" if name == "a.hea" and at % 2 else None)


@pytest.mark.parametrize("line", ["Age: 02.05.1951", "Age: 1951-05-02", "age: 2-May-1951", "Age: 770077", "770077 M"])
def test_only_an_age_is_taken_for_the_age(line):
    files = [*unpack("a.hea", f"a 0 200\n# {line}\n".encode()), *unpack("a.atr", made.wfdb_annotations())]
    assert "Age" not in read_file(arrange(files)[0], Reading()).recordings[0].details
