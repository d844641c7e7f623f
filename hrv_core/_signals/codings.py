"""The ways in which whole numbers are stored, by WFDB's numbers for them. EDF and ISHNE use 16, and BDF 24.

The wfdb package reads only from paths, and edfio maps the whole file into memory. Both check this in the tests.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from hrv_core._base import Ints


class Coding(NamedTuple):
    samples: int  # in the smallest group of whole bytes
    nbytes: int  # of that group
    decode: Callable[[bytes], Ints]  # whole groups

    def bytes_of(self, samples: int) -> int:
        return -(-samples * self.nbytes // self.samples)


def _plain(dtype: str, content: bytes) -> Ints:
    return np.frombuffer(content, dtype)


def _offset_binary(nbytes: int, content: bytes) -> Ints:
    return (np.frombuffer(content, f"<u{nbytes}") ^ (1 << (8 * nbytes - 1))).view(f"i{nbytes}")


def _three_bytes(content: bytes) -> Ints:
    """Each is read with the byte before it, which a shift then drops."""
    return np.ndarray((len(content) // 3,), "<i4", b"\0" + content, strides=(3,)) >> 8


def _signed(bits: int, *members: Ints) -> Ints:
    """From the low bits of each group's first, second and further member."""
    spare = 16 - bits
    return (np.column_stack([member.astype(np.int16) for member in members]).ravel() << spare) >> spare


def _twelve_bits(content: bytes) -> Ints:
    first, shared, second = np.frombuffer(content, np.uint8).reshape(-1, 3).T.astype(np.int16)
    return _signed(12, first | shared << 8, second | shared >> 4 << 8)


def _ten_bits_in_two_words(content: bytes) -> Ints:
    first, second = np.frombuffer(content, "<u2").reshape(-1, 2).T
    return _signed(10, first >> 1, second >> 1, first >> 11 | second >> 11 << 5)


def _ten_bits_in_one_word(content: bytes) -> Ints:
    words = np.frombuffer(content, "<u4")
    return _signed(10, words, words >> 10, words >> 20)


BYTES = Coding(1, 1, partial(_plain, "u1"))
CODINGS = {
    8: Coding(1, 1, partial(_plain, "i1")),  # steps from one sample to the next
    16: Coding(1, 2, partial(_plain, "<i2")),
    24: Coding(1, 3, _three_bytes),
    32: Coding(1, 4, partial(_plain, "<i4")),
    61: Coding(1, 2, partial(_plain, ">i2")),
    80: Coding(1, 1, partial(_offset_binary, 1)),
    160: Coding(1, 2, partial(_offset_binary, 2)),
    212: Coding(2, 3, _twelve_bits),
    310: Coding(3, 4, _ten_bits_in_two_words),
    311: Coding(3, 4, _ten_bits_in_one_word),
}
