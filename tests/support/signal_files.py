"""An invented ECG in each binary format, with a patient whose name must get nowhere."""

import struct

import numpy as np

from support.ecg import beat_times, ecg_of

RATE = 200
BEATS = beat_times(30)
RR = 1000 * np.diff(BEATS)
ECG = np.rint(1000 * ecg_of(BEATS, RATE, 30)).astype("<i2")  # in µV
BREATH = np.rint(500 * np.sin(np.arange(ECG.size) / RATE)).astype("<i2")
PRIVATE = ("zebulon", "quixote", "770077", "1951")


def samples_of(lead):
    return lead.between(0, lead.end)


def edf(channels, record_s=1, kind="", texts=None, records=None, units=None, bdf=False):
    """`channels` has each one's digits as (record, sample), and `texts` the annotations of each record."""
    width = 3 if bdf else 2
    blocks = {name: np.asarray(digits, "<i4")[..., None].view("u1")[..., :width] for name, digits in channels.items()}
    blocks = {name: block.reshape(len(block), -1) for name, block in blocks.items()}
    if texts:
        size = (max(map(len, texts)) // width + 1) * width
        rows = [list(text.encode().ljust(size, b"\0")) for text in texts]
        blocks["BDF Annotations" if bdf else "EDF Annotations"] = np.array(rows, "u1")
    body, total = np.hstack(list(blocks.values())), len(blocks)
    fields = [("ID770077 M 02-MAY-1951 Zebulon_Quixote", 80), ("Startdate 01-MAY-2021 ID770077 X X", 80)]
    fields += [("01.05.21", 8), ("18.30.00", 8), (256 * (total + 1), 8), (kind, 44)]
    fields += [(len(body) if records is None else records, 8), (record_s, 8), (total, 4)]
    fields += [(name, 16) for name in blocks] + [("", 80)] * total
    fields += [((units or {}).get(name, "uV"), 8) for name in blocks]
    fields += [(limit, 8) for limit in (-32768, 32767, -32768, 32767) for _ in blocks] + [("", 80)] * total
    fields += [(block.shape[1] // width, 8) for block in blocks.values()] + [("", 32)] * total
    header = "".join(str(value).ljust(size) for value, size in fields).encode()
    return (b"\xffBIOSEMI" if bdf else b"0       ") + header + body.tobytes()


def edf_ecg(**more):
    return edf({"Resp": BREATH[::10].reshape(30, -1), "ECG": ECG.reshape(30, -1)}, **more)


def stamps(onsets_s, marks=()):
    """The annotations of records that start at these times. Each mark is a time and a text."""
    texts = [f"+{onset_s:g}\x14\x14\0" for onset_s in onsets_s]
    for time_s, text in marks:
        texts[np.searchsorted(onsets_s, time_s, "right") - 1] += f"+{time_s:.4f}\x14{text}\x14\0"
    return texts


def _ishne_header(mark, count, kinds, comment):
    header = bytearray(522)
    struct.pack_into("<8s2x4ih", header, 0, mark, len(comment), count, 522, 522 + len(comment), 1)
    struct.pack_into("<40s40s20s", header, 28, b"Zebulon", b"Quixote", b"ID770077")
    struct.pack_into("<15h", header, 128, 1, 0, 2, 5, 1951, 1, 5, 2021, 2, 5, 2021, 18, 30, 0, len(kinds))
    struct.pack_into(f"<{len(kinds)}h", header, 158, *kinds)
    struct.pack_into("<12h", header, 206, *[1000] * 12)
    struct.pack_into("<h", header, 272, RATE)
    return bytes(header) + comment


def ishne(leads=(ECG,), kinds=(6,), count=None, comment=b"Zebulon"):
    count = len(leads[0]) if count is None else count
    return _ishne_header(b"ISHNE1.0", count, kinds, comment) + np.column_stack(leads).astype("<i2").tobytes()


def ishne_annotations(labels, steps, first=0):
    rows = (struct.pack("<cxH", label.encode(), step) for label, step in zip(labels, steps, strict=True))
    return _ishne_header(b"ANN  1.0", ECG.size, (6,), b"Zebulon") + struct.pack("<I", first) + b"".join(rows)


def wfdb_files(name="a", ecg=ECG):
    header = f"{name} 2 {RATE} {ecg.size} 18:30:00\n"
    header += f"{name}.dat 16 1000 16 0 0 0 0 Resp\n{name}.dat 16 1000 16 0 0 0 0 II\n"
    header += "# Name: Zebulon Quixote\n# 770077 M\n# Born: 02/05/1951\n# Age: 69 Sex: M\n"
    return {f"{name}.hea": header.encode(), f"{name}.dat": np.column_stack([BREATH[: ecg.size], ecg]).tobytes()}


def wfdb_annotations(times_s=BEATS, code=1):
    steps = np.diff(np.rint(np.asarray(times_s) * RATE).astype(int), prepend=0)
    return struct.pack(f"<{steps.size + 1}H", *(code << 10 | steps), 0)
