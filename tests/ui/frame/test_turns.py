"""The queue of runs."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from hrv_ui.frame.turns import Turns


class SupersededError(Exception):
    pass


def supersede():
    raise SupersededError


def test_runs_begin_in_the_order_in_which_they_came():
    turns, order = Turns(1, 1.0, clock=lambda: 0.0), []

    def run(number, is_waiting):
        with turns.take(is_waiting.set):
            order.append(number)

    with ThreadPoolExecutor(4) as pool, turns.take(supersede):
        for number in range(4):
            pool.submit(run, number, is_waiting := threading.Event())
            assert is_waiting.wait(30)
        assert order == []
    assert order == [0, 1, 2, 3]


def test_a_superseded_run_leaves_the_queue_and_takes_no_turn():
    turns = Turns(2, 1.0, clock=lambda: 0.0)
    with turns.take(supersede):
        with turns.take(supersede), pytest.raises(SupersededError):
            ExitStack().enter_context(turns.take(supersede))
        with turns.take(supersede) as end:
            assert callable(end)


@pytest.mark.parametrize("how", ["outlasts its turn", "gives it up"])
def test_a_slow_run_lets_the_next_begin(how):
    now, waits = [0.0], []
    turns = Turns(1, 1.0, clock=lambda: now[0])
    with turns.take(supersede) as end:

        def waiting():
            waits.append(how)
            assert len(waits) == 1
            if how == "gives it up":
                end()
            else:
                now[0] = 1.5

        with turns.take(waiting):
            assert waits == [how]


def test_turns_are_longer_beside_runs_that_have_outlasted_theirs():
    now, began_at = [0.0], []
    turns = Turns(1, 1.0, clock=lambda: now[0])

    def a_second_passes():
        now[0] += 1

    with ExitStack() as running:
        for _ in range(4):
            running.enter_context(turns.take(a_second_passes))
            began_at.append(now[0])
    assert began_at == [0, 1, 3, 6]
