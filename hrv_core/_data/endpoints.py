"""Which deaths count as events, in a cohort that knows their causes."""

from typing import NamedTuple


class Endpoint(NamedTuple):
    label: str
    causes: tuple[str, ...]


ENDPOINTS = {
    "all": Endpoint("Death from any cause", ("sudden", "pump_failure", "other")),
    "cardiac": Endpoint("Cardiac death", ("sudden", "pump_failure")),
    "sudden": Endpoint("Sudden cardiac death", ("sudden",)),
    "pump_failure": Endpoint("Pump-failure death", ("pump_failure",)),
}


def endpoint_definition(name: str) -> str:
    """As it follows "An event is"."""
    others = "A transplant or a loss to follow-up"
    if name != "all":
        others = "A death from another cause, a transplant or a loss to follow-up"
    return f"{ENDPOINTS[name].label.lower()}. {others} counts as censoring: the follow-up ends there without an event"
