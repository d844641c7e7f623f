"""Python's own settings, for a process in which every visitor is a thread. They come before the slow imports."""

import functools
import sys
from typing import Any

# The event loop gives up the GIL twice for each message, and then waits this long while any page computes.
# Shorter turns than this cost a class more in changing over than they gain.
_SWITCH_S = 0.003


def _get_without_a_lock(self: "functools.cached_property[Any]", instance: object, owner: type | None = None) -> Any:
    if instance is None:
        return self
    value = vars(instance)[str(self.attrname)] = self.func(instance)
    return value


def prepare() -> None:
    sys.setswitchinterval(_SWITCH_S)
    if sys.version_info < (3, 12):
        # There one lock serves a property of all instances, so a visitor's slow value holds up everyone's.
        functools.cached_property.__get__ = _get_without_a_lock  # type: ignore[method-assign]
