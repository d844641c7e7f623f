"""One copy of a public cohort for all visitors."""

import gc
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

from support.mirror import write_database

from hrv_core._settings import Settings
from hrv_ui.frame import public

MADE_UP = Settings(cohort="physionet", records=("madeup",))


def test_visitors_who_download_at_once_fetch_each_file_once_and_all_see_progress(tmp_path, serve):
    write_database(tmp_path / "mirror")
    mirror = serve(tmp_path / "mirror")
    mirror.delay = 0.08
    shares = [[0] for _ in range(5)]
    all_have_seen = threading.Barrier(5, timeout=60)

    def visit(own):
        def report(share):
            if share and not max(own):  # holds the download up, since those who wait look only now and then
                all_have_seen.wait()
            own.append(share)

        return public.from_physionet(MADE_UP, 400, report)

    with ThreadPoolExecutor(5) as pool:
        datasets = list(pool.map(visit, shares))
    assert len(datasets[0].cohort.members) == 8
    assert all(dataset is datasets[0] for dataset in datasets)
    assert mirror.requests.count("r3.atr") == 1
    assert all(max(own) > 0 for own in shares)


def test_only_a_complete_cohort_is_shared_and_only_while_someone_holds_it(tmp_path, monkeypatch):
    write_database(tmp_path / "mirror")
    monkeypatch.setenv("HRV_PHYSIONET_URL", str(tmp_path / "mirror"))
    before = public.from_physionet(MADE_UP, 400)
    assert before.incomplete
    downloaded = public.from_physionet(MADE_UP, 400, lambda share: None)
    assert not downloaded.incomplete
    assert public.from_physionet(MADE_UP, 400) is downloaded

    held = weakref.ref(downloaded)
    del downloaded
    gc.collect()
    assert held() is None


def test_the_simulated_cohort_is_made_once():
    with ThreadPoolExecutor(4) as pool:
        assert len({id(dataset) for dataset in list(pool.map(public.simulated, [4711] * 4))}) == 1
