"""Small studies with a known design, as a clinic would bring them."""

import numpy as np

from support.beat_files import zipped


def heart(rng, noise_ms, size, mean_ms=850):
    """A slow wave under noise. The more noise, the higher its entropy and its RMSSD."""
    wave = 35 * np.sin(np.arange(size) / rng.uniform(4, 6))
    return (mean_ms + wave + rng.normal(0, noise_ms, size)).round()


def text(intervals):
    return "\n".join(f"{interval:.0f}" for interval in intervals)


def before_and_after(persons=12):
    """Five minutes each. Persons differ a lot, and nearly each is a little calmer afterwards."""
    rng, files = np.random.default_rng(3), {}
    for person in range(1, persons + 1):
        noise_ms = rng.uniform(4, 25)
        for when, share in (("post", 0.8), ("pre", 1)):
            files[f"A{person:02}_{when}.txt"] = heart(rng, noise_ms * share, rng.integers(280, 390))
    return files


def three_classes():
    """The recordings and the subject table. Each class is older, calmer and faster than the last, and fares worse."""
    rng, files = np.random.default_rng(4), {}
    rows = ["id,age,sex,days,status"]
    for k in range(30):
        grade = k % 3
        files[f"class {'I' * (grade + 1)}/P{k:02}.txt"] = heart(
            rng, rng.uniform(14, 24) - 4 * grade, 1100, rng.normal(900 - 40 * grade, 40)
        )
        days = int(rng.exponential(2000 / 3**grade)) + 1
        status = "dead" if days < 1000 else "alive"
        rows.append(f"P{k:02},{rng.integers(50, 70) + 4 * grade},{'FM'[k % 2]},{min(days, 1000 + k)},{status}")
    return files, "\n".join(rows)


def archive(files):
    return zipped({name: text(intervals) for name, intervals in files.items()})


def load(folder, files, table=None, **arguments):
    import hrv_core as hrv

    (folder / "study.zip").write_bytes(archive(files))
    if table is not None:
        (folder / "subjects.csv").write_text(table, "utf-8")
    return hrv.load_cohort(folder / "study.zip", None if table is None else folder / "subjects.csv", **arguments)
