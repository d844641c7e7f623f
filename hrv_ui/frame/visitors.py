"""Each session's turn and its account in the server's budget, and how long a session outlives its browser."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

import streamlit as st

from hrv_core._base import while_waiting
from hrv_core._files import Outcome
from hrv_core._settings import COHORTS
from hrv_ui import _internals
from hrv_ui.frame import datasets, hosting, memory, sent
from hrv_ui.frame.budget import Account, Budget
from hrv_ui.frame.turns import Turns

BUDGET = Budget(hosting.upload_bytes())

_TURNS = Turns(at_once=1, turn_s=0.5)
_WORTH_GIVING_BACK = 1_000_000
_AWAY_S = 24 * 3600
# A closed tab cannot be told from a sleeping laptop, so those that are kept must not pile up.
_MOST_AWAY, _MOST_AWAY_BYTES = 12, 2_000_000_000


def account() -> Account:
    found: Account = st.session_state.setdefault("account", Account())
    return found


def _kept_values() -> list[object]:
    cohorts = filter(None, map(datasets.held, COHORTS))
    values = [*map(st.session_state.get, ("uploads", "lead", "opened")), *(cohort.table for cohort in cohorts)]
    return [value for value in values if value]


def _recount(own: Account) -> None:
    """Measure what the session keeps, if that has changed."""
    values, before = _kept_values(), own.kept
    if own.measured is None or list(map(id, values)) != list(map(id, own.measured)):
        own.kept, own.measured = memory.held_by(*values) if values else 0, values
    if own.is_limited and before - own.kept > _WORTH_GIVING_BACK:
        memory.give_back()


def bound_signals(outcomes: Iterable[Outcome]) -> None:
    """Let go of those that there is no room for, the oldest first."""
    own, signals = account(), sent.held_signals(outcomes)
    st.session_state.pop("lead", None)
    before = own.signals = sum(each.nbytes for each in signals)
    if not signals:
        return
    _recount(own)
    sent.keep_within(signals, *BUDGET.for_signals(own))
    own.signals, own.measured = sum(each.nbytes for each in signals), None
    if own.signals < before:
        _recount(own)


def check_in(has_uploaders: bool) -> None:
    """At the start of each run."""
    own, stored = account(), _internals.StoredFiles()
    own.is_limited = hosting.is_shared()
    own.unread = lambda: sum(stored.sizes().values())
    BUDGET.enter(_internals.session_id(), own)
    if not has_uploaders:  # an uploader forgets its files when the page changes
        stored.drop(stored.sizes())
        own.refused.clear()
    _recount(own)


@contextmanager
def turn() -> Iterator[None]:
    """Around a run. One that waits for another's work gives up its turn, and ends if a newer run replaces it."""
    is_wanted = _internals.stop_if_superseded
    with _TURNS.take(is_wanted) as end_turn, while_waiting(end_turn), while_waiting(is_wanted):
        yield


def _door(session: str, upload: str, nbytes: int) -> AbstractContextManager[bool]:
    own = BUDGET.find(session)
    if own is None:  # it has drawn no uploader
        return nullcontext(False)
    return BUDGET.arrival(own, upload, nbytes)


def worth_keeping(away_s: dict[str, float]) -> list[str]:
    """Those on this computer, for a day. Where there are too many, the latest with uploads come first."""
    accounts = {session: BUDGET.find(session) for session, seconds in away_s.items() if seconds < _AWAY_S}
    sizes = {session: own.nbytes for session, own in accounts.items() if own and not own.is_limited}
    ranked = sorted(sizes, key=lambda session: (not sizes[session], away_s[session]))[:_MOST_AWAY]
    while len(ranked) > 1 and sum(sizes[session] for session in ranked) > _MOST_AWAY_BYTES:
        ranked.pop()
    return ranked


def _ended(sessions: list[str]) -> None:
    freed = sum(map(BUDGET.close, sessions))
    were_the_last = not BUDGET.has_accounts
    datasets.forget_results(sessions, were_the_last)
    if freed > _WORTH_GIVING_BACK or were_the_last:
        memory.give_back()


def watch() -> None:
    """Once, as the server loads the dashboard."""
    _internals.keep_uploads_in_memory()
    _internals.spare_copies_of_uploads()
    _internals.screen_uploads(_door)
    _internals.end_sessions_by(worth_keeping, _ended)
    if _internals.has_server():
        memory.keep_tidy()
