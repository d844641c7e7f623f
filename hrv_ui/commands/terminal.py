"""What the commands share: their parser, a progress bar, and standard error."""

import argparse
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from hrv_core._base import Progress
from hrv_core._physionet import Consent

CACHE_BYTES = 500_000_000
_BAR_AFTER_S = 1


def new_parser(command: str, about: str, *examples: str) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(
        prog=f"hrv-explorer {command}",
        description=about,
        epilog="\n".join(["examples:", *(f"  hrv-explorer {command} {example}" for example in examples)]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # an abbreviation would break as soon as a flag is added
    )


@contextmanager
def progress_bar(doing: str) -> Iterator[Progress]:
    """It appears after a second. tqdm's own delay would show it at any complaint, and then leave it standing."""
    started, bar = time.monotonic(), None

    def report(share: float) -> None:
        nonlocal bar
        if bar is None:
            if time.monotonic() - started < _BAR_AFTER_S:
                return
            shape = doing + " {percentage:3.0f}% |{bar}| {elapsed}"
            bar = tqdm(total=1, initial=share, leave=False, miniters=0, bar_format=shape)
        bar.n = bar.last_print_n = share  # each grid of a run starts again from 0
        bar.update(0)

    try:
        yield report
    finally:
        if bar is not None:
            bar.close()


def complain(lines: list[str]) -> None:
    for line in lines:
        tqdm.write(line, sys.stderr)


# A command downloads an ECG without asking, once it has said how large that is.
AFTER_SAYING = Consent(lambda sentence: complain([sentence]))
