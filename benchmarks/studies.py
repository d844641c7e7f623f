"""Published against recomputed, for all five papers."""

from benchmarks.common import print_table
from hrv_core._analysis import Analysis
from hrv_core._base import Cache
from hrv_core._datasets import physionet_dataset, simulated_dataset
from hrv_core._settings import Settings
from hrv_core._studies import STUDIES, run_study

if __name__ == "__main__":
    for study in STUDIES.values():
        settings = Settings().changed(**study.settings)
        simulated = settings.cohort == "simulated"
        dataset = simulated_dataset(settings.seed) if simulated else physionet_dataset(settings, network=True)
        if dataset.incomplete:
            raise SystemExit("\n".join(dataset.failures))
        rows = run_study(study, Analysis(dataset.cohort, settings, Cache(10**8))).verdicts
        print(f"## {study.title}\n\n{study.data}\n")
        header = ["finding", "published", "recomputed on simulated data" if simulated else "recomputed", "verdict"]
        print_table(header, ([row.finding.topic, row.finding.published, row.recomputed, row.verdict] for row in rows))
