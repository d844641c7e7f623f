"""MATLAB files up to version 7, with the numbers inside their structs and cells."""

import io
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hrv_core._base import InputError, one_at_a_time
from hrv_core._files.matlab_layout import Checker, checked_old, is_old_matlab
from hrv_core._files.parts import noting
from hrv_core._files.variables import Path, Variables, read_variables
from hrv_core._intervals import Found, Reading

_ORDERS = {b"\0\1IM": "<", b"\1\0MI": ">"}
_AS_HDF5 = (b"\0\2IM", b"\2\0MI")
_OBJECT = "is a table or another object that only MATLAB can read. Save its numbers as an array, or use writetable."
_KUBIOS = ("Res", "HRV", "Data")


def is_matlab(head: bytes) -> bool:
    return head[124:128] in _ORDERS or is_old_matlab(head)


def _leaves(path: Path, array: NDArray[Any]) -> Iterator[tuple[Path, NDArray[Any]]]:
    if not array.dtype.hasobject:
        if array.size:
            yield path, array
        return
    for position, item in enumerate(array.ravel(order="F"), 1):
        index = f"({position})" if array.dtype.names else f"{{{position}}}"
        here = path if array.size == 1 else (*path[:-1], path[-1] + index)
        for key in array.dtype.names or ():
            yield from _leaves((*here, key), item[key])
        if not array.dtype.names:
            yield from _leaves(here, item)


def matlab_variables(name: str, content: bytes) -> tuple[Variables, list[str]]:
    """The arrays of numbers and of characters, and the names of the objects that cannot be read."""
    with one_at_a_time:
        from scipy.io import loadmat

    checker = Checker(name, _ORDERS.get(content[124:128], "<"))
    try:
        checked = checked_old(content) if is_old_matlab(content) else checker.checked(content)
        loaded = loadmat(io.BytesIO(checked)) if checked else {}
        arrays = {key: array for key, array in loaded.items() if not key.startswith("__")}
        return dict(leaf for key, array in arrays.items() for leaf in _leaves((key,), array)), checker.objects
    except InputError:
        raise
    except Exception:  # SciPy raises whatever a damaged file happens to trigger
        raise InputError(f"{name} is a MATLAB file that is damaged or cut short. Save it again.") from None


def _read_kubios(name: str, variables: Variables, reading: Reading) -> list[Found]:
    """Its results hold the same beats many times: by sample, corrected, detrended and resampled."""
    analysed, original = (*_KUBIOS, "RR"), (*_KUBIOS, "RRorig")
    chosen = original if original in variables else analysed
    founds = read_variables(name, {chosen: variables[chosen]}, {}, reading, "Kubios MATLAB")
    if np.array_equal(variables[chosen], variables[analysed]):
        return founds
    read_as = replace(founds[0].read_as, other_columns=(".".join(original), ".".join(analysed)))
    note = "These are the intervals before Kubios corrected them. For the corrected ones, give RR as the column."
    return noting([replace(founds[0], read_as=read_as), *founds[1:]], [note])


def read_matlab(name: str, content: bytes, reading: Reading) -> list[Found] | None:
    if content.startswith(b"MATLAB") and content[124:128] in _AS_HDF5:
        raise InputError(
            f"{name} is a MATLAB file of version 7.3, which is not read here. "
            "Save the intervals or the ECG again, as with save('rr.mat', 'rr', '-v7')."
        )
    if not is_matlab(content):
        if content.startswith(b"MATLAB 5.0 MAT-file"):
            raise InputError(f"{name} is a MATLAB file that is damaged or cut short. Save it again.")
        return None
    variables, objects = matlab_variables(name, content)
    if reading.column is None and (*_KUBIOS, "RR") in variables:
        return _read_kubios(name, variables, reading)
    return read_variables(name, variables, dict.fromkeys(objects, _OBJECT), reading, "MATLAB")
