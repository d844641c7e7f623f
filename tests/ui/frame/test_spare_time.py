import pytest

from hrv_ui.frame.spare_time import GiveWayError, SpareTime


class Machine:
    def __init__(self):
        self.now = self.used = 0.0
        self.spare = SpareTime(lambda: self.now, lambda: self.used)

    def run(self, visitor, seconds):
        with self.spare.real_request(visitor):
            self.now += seconds


def test_work_ahead_gives_way_while_any_page_is_being_drawn():
    spare = Machine().spare
    with spare.real_request("ann"):
        assert spare.wait_s("ann") > 0
        assert spare.wait_s("bo") > 0
        with pytest.raises(GiveWayError):
            spare.check()
    spare.check()
    assert spare.wait_s("bo") == 0


def test_a_run_that_fails_leaves_the_time_spare():
    spare = Machine().spare
    with pytest.raises(KeyboardInterrupt), spare.real_request("ann"):
        raise KeyboardInterrupt
    assert spare.wait_s("ann") == 0


def test_a_host_that_others_keep_busy_has_no_time_until_they_pause():
    machine = Machine()
    for _ in range(20):
        machine.run("ann", 0.22)
        machine.now += 0.03
    assert machine.spare.wait_s("bo") >= 1
    assert machine.spare.wait_s("ann") == 0  # alone on a laptop, a slow page is no reason to wait
    machine.now += 2
    assert machine.spare.wait_s("bo") == 0


def test_runs_that_overlap_count_once():
    machine = Machine()
    with machine.spare.real_request("ann"):
        machine.run("cy", 3)
    assert machine.spare.wait_s("bo") == 0


def test_a_class_asks_no_more_often_in_all_than_a_few_visitors():
    machine = Machine()
    alone = machine.spare.pause_s(0)
    pauses = [machine.spare.pause_s(visitor) for visitor in range(30)]
    assert 30 / pauses[-1] < 3 / alone
    machine.now += 5
    assert machine.spare.pause_s(0) == alone


@pytest.mark.parametrize(("got_s", "rest_s"), [(0.5, 0), (0.9, 0), (0.1, 0.4)])
def test_work_that_had_to_wait_for_the_processor_is_followed_by_a_rest(got_s, rest_s):
    machine = Machine()
    with machine.spare.in_use():
        machine.now, machine.used = 0.5, got_s
    assert machine.spare.wait_s("ann") == pytest.approx(rest_s)
