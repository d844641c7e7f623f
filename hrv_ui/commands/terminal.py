"""What the commands share: their parser, a progress bar, and standard error."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from hrv_core._base import Progress

CACHE_BYTES = 500_000_000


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
    with tqdm(total=1, delay=1, leave=False, bar_format=doing + " {percentage:3.0f}% |{bar}| {elapsed}") as bar:

        def report(share: float) -> None:
            bar.n = bar.last_print_n = share  # each grid of a run starts again from 0
            bar.update(0)

        bar.miniters = 0
        yield report


def complain(lines: list[str]) -> None:
    for line in lines:
        tqdm.write(line, sys.stderr)
