"""A figure as plain dicts. A slider's frame is sent from these, since Plotly's objects take longer than its result."""

import math
from base64 import b64encode
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

Part = dict[str, Any]

_AS_THEY_ARE = {str, int, bool, type(None)}
_NARROW_INTEGERS = [np.iinfo(kind) for kind in (np.int8, np.int16, np.int32)]


def _packed(array: NDArray[Any]) -> Any:
    """As plotly.js's typed array, where it has one of that kind."""
    if array.size and array.dtype == np.int64:
        low, high = array.min(), array.max()
        array = array.astype(next((k.dtype for k in _NARROW_INTEGERS if k.min <= low and high <= k.max), np.int64))
    kind = array.dtype.str[1:]
    if not array.size or kind not in ("f8", "f4", "i4", "i2", "i1", "u4", "u2", "u1"):
        return _plain(array.tolist())
    packed = dict(dtype=kind, bdata=b64encode(array.tobytes()).decode("ascii"))
    return packed | dict(shape=str(array.shape)[1:-1]) if array.ndim > 1 else packed


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: each if type(each) in _AS_THEY_ARE else _plain(each) for key, each in value.items()}
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, (list, tuple)):
        return [each if type(each) in _AS_THEY_ARE else _plain(each) for each in value]
    if isinstance(value, np.ndarray):
        return _packed(value)
    return _plain(value.item()) if isinstance(value, np.generic) else value


class Drawing(NamedTuple):
    data: list[Part]
    layout: Part

    def figure(self) -> go.Figure:
        return go.Figure(dict(data=self.data, layout=self.layout), _validate=False)

    def to_dict(self) -> Part:
        """What the JSON of `figure` holds, in JSON's own types."""
        return dict(data=_plain(self.data), layout=_plain(self.layout))
