"""The healthy group of Mayer et al. 2014, as a yardstick beside whatever cohort is loaded."""

from collections import Counter

import numpy as np

from hrv_core._analysis import numbers
from hrv_core._base import Progress, counted, listed
from hrv_core._data import Cohort, Member
from hrv_core._datasets import Dataset
from hrv_core._physionet import MAYER_GROUPS, MAYER_LEFT_OUT, PHYSIONET_CITATION, fetch, parse_selection

HEALTHY_DATABASES = [name for name, group in MAYER_GROUPS.items() if group == "Healthy"]
HEALTHY_MB = 17

_AT_REST = "fantasia"


def healthy_group(*, network: bool, progress: Progress | None = None) -> Dataset:
    """Without `network`, only what is cached."""
    selection = parse_selection(HEALTHY_DATABASES)
    fetched = fetch(selection, skip=MAYER_LEFT_OUT, network=network, progress=progress)
    members = tuple(
        Member(entry, "Healthy", columns={"Database": database.name, **entry.details})
        for database, entry in fetched.recordings
    )
    citations = (*(database.citation for database in selection), PHYSIONET_CITATION)
    cohort = Cohort("PhysioNet's healthy recordings", members, citations=citations)
    return Dataset(cohort, tuple(fetched.problems()), bool(fetched.failures))


def who_they_are(cohort: Cohort) -> str:
    ages = numbers(cohort, "Age") if "Age" in cohort.column_names else None
    sexes, databases = Counter(cohort.column("Sex")), cohort.column("Database")
    text = f"They are {counted(len(cohort.members), 'healthy adult')} from PhysioNet"
    if ages is not None:
        text += f", aged {np.nanmin(ages):.0f} to {np.nanmax(ages):.0f} (median {np.nanmedian(ages):.0f})"
    if sexes["F"] or sexes["M"]:
        text += f", {sexes['F']} female and {sexes['M']} male"
    kinds = []
    if active := [name for name in databases if name != _AT_REST]:
        kinds.append(f"{len(active)} recorded by ECG through an ordinary day ({', '.join(dict.fromkeys(active))})")
    if resting := databases.count(_AT_REST):
        kinds.append(f"{resting} for two hours at rest ({_AT_REST})")
    return f"{text}: {listed(kinds)}."
