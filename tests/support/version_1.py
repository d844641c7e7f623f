"""The first release's saved analysis, and the files that it was made from."""

from support.paths import ROOT

# Written by the first release. Every later one must open it: never edit or regenerate it.
VERSION_1 = ROOT / "tests" / "saved" / "version-1.json"


def samples(k):
    """Whole numbers from integer arithmetic, which no library version can change."""
    return [200 + (j * j * (k + 3) + 7 * j) % (23 + 4 * k) + j % 9 for j in range(400)]


def version_1_files():
    files = {f"p{k}.txt": "\n".join(map(str, samples(k))) for k in range(8)}
    rows = (
        f"p{k};{'AB'[k % 2]};01/02/2020;0{1 + k * 5 % 8}/03/2020;{'dead' if k % 3 else 'alive'};{50 + k}"
        for k in range(8)
    )
    return files, "\n".join(["id;group;in;out;state;Age", *rows])
