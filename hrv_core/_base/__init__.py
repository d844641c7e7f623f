"""What every folder may use: errors, types, words, size limits, the cache, threads and compiling."""

from hrv_core._base import limits
from hrv_core._base.cache import Cache, V
from hrv_core._base.digests import digest, sha256
from hrv_core._base.errors import InputError, LackError, QuestionError, ReadingWarning, SeriesWarning, TooHeavyError
from hrv_core._base.importing import one_at_a_time
from hrv_core._base.jit import helper, intrinsic, kernel, vector_helper, vector_kernel
from hrv_core._base.kernel_store import KERNELS, drop_outdated_code, unstored_kernels
from hrv_core._base.parallel import CORES, checkpoint, run_all
from hrv_core._base.sharing import SharedWork, while_waiting
from hrv_core._base.source import Source, Stream, in_memory
from hrv_core._base.types import Bools, Floats, Ints, Progress
from hrv_core._base.versions import version
from hrv_core._base.words import counted, listed, number, p_text, permutation_p_text, suggestion, with_article

__all__ = [
    "CORES",
    "KERNELS",
    "Bools",
    "Cache",
    "Floats",
    "InputError",
    "Ints",
    "LackError",
    "Progress",
    "QuestionError",
    "ReadingWarning",
    "SeriesWarning",
    "SharedWork",
    "Source",
    "Stream",
    "TooHeavyError",
    "V",
    "checkpoint",
    "counted",
    "digest",
    "drop_outdated_code",
    "helper",
    "in_memory",
    "intrinsic",
    "kernel",
    "limits",
    "listed",
    "number",
    "one_at_a_time",
    "p_text",
    "permutation_p_text",
    "run_all",
    "sha256",
    "suggestion",
    "unstored_kernels",
    "vector_helper",
    "vector_kernel",
    "version",
    "while_waiting",
    "with_article",
]
