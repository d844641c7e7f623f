import json

import numpy as np
import pytest

from hrv_core._figures import Drawing

VALUES = [
    np.array([1.5, np.nan]),
    np.array([1.5, 2], np.float32),
    np.arange(12.0).reshape(3, 4).T,
    np.arange(9.0)[::-2],
    np.array([]),
    np.array([], int),
    np.array([True, False]),
    np.array(["a", "<b>"], object),
    *(np.array([-edge, edge - 1 + beyond]) for edge in (2**7, 2**15, 2**31) for beyond in (0, 1)),
    [None, np.float64(2), np.int64(3), np.bool_(True), np.nan, np.float32("inf"), (1, "a")],
]


@pytest.mark.parametrize("values", VALUES)
def test_the_dict_is_what_plotly_would_send(values):
    drawing = Drawing([dict(type="scatter", customdata=values)], dict(template={}, meta=dict(nothing=None)))
    assert json.loads(json.dumps(drawing.to_dict(), allow_nan=False)) == json.loads(drawing.figure().to_json())
