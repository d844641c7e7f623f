"""WFDB's compressed signal files, through the soundfile package that comes with wfdb."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from hrv_core._base import InputError, Ints, Source, Stream, limits, one_at_a_time
from hrv_core._signals.frames import Frames

_BITS = {"PCM_S8": 8, "PCM_16": 16, "PCM_24": 24}


def _damaged(name: str) -> InputError:
    return InputError(f"{name} is no whole FLAC file of the signals that its header lists. Get a fresh copy.")


@contextmanager
def _opened(name: str, source: Source) -> Iterator[Any]:
    """Once for each read, since threads cannot share a decoder."""
    try:
        with one_at_a_time:
            import soundfile
    except (ImportError, OSError):
        raise InputError(f"{name} is compressed with FLAC. Install soundfile and libsndfile to read it.") from None
    errors = []

    def read(offset: int, length: int) -> bytes:
        try:
            return source.read(offset, length)
        except Exception as error:  # it cannot pass through the C library
            errors.append(error)
            return b""

    try:
        with soundfile.SoundFile(Stream(Source(source.size, read))) as sound:
            yield sound
    except soundfile.SoundFileError:
        errors.append(_damaged(name))
    finally:
        if errors:
            raise errors[0] from None


def flac_frames(name: str, source: Source, skipped: int, channels: int) -> Frames:
    """Each has one sample of every channel."""
    if source.read(0, 4) != b"fLaC":  # or the library would try every other format of sound
        raise _damaged(name)
    with _opened(name, source) as sound:
        if sound.channels != channels or sound.subtype not in _BITS:
            raise _damaged(name)
        total, bits = sound.frames, _BITS[sound.subtype]
    limits.check_expansion(name, source.size, total * channels * bits // 8)

    def read(start: int, stop: int) -> Ints:
        with _opened(name, source) as sound:
            sound.seek(skipped + start // channels)
            samples = sound.read((stop - start) // channels, "int32").ravel()
        if samples.size < stop - start:
            raise _damaged(name)
        return samples >> (32 - bits)

    return Frames(max(total - skipped, 0), channels, read)
