"""Content identified by its every byte."""

import hashlib
from typing import Any

import numpy as np
from numpy.typing import NDArray


def digest(*arrays: NDArray[Any]) -> bytes:
    """Identify arrays by every byte of their content."""
    state = hashlib.sha256()
    for array in arrays:
        state.update(b"%d;" % array.nbytes)
        state.update(np.ascontiguousarray(array).view(np.uint8).data)
    return state.digest()[:20]


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
