"""Numbers and lists as they read in a sentence."""

import difflib
import math
from collections.abc import Sequence

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def p_text(p: float) -> str:
    if math.isnan(p):
        return "undefined"
    if p >= 0.0001:
        # Two digits, unless rounding would carry p across 0.05.
        return f"{p:.4g}" if f"{p:.2g}" == "0.05" else f"{p:.2g}"
    mantissa, exponent = f"{max(p, 1e-300):.1e}".split("e")
    return f"{mantissa} × 10{str(int(exponent)).translate(_SUPERSCRIPTS)}"


def permutation_p_text(p: float) -> str:
    """With its relation, since permutations cannot resolve the smallest p."""
    return "< 0.001" if p < 0.001 else f"= {p_text(p)}"


def number(value: float) -> str:
    if math.isnan(value):
        return "undefined"
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.3g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int = 4) -> str:
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1:,} more"
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)


def suggestion(given: str, known: Sequence[str]) -> str:
    """The name that was probably meant, or else the choices."""
    if not known:
        return "There is none to choose from."

    def likeness(name: str) -> tuple[float, float]:
        """Case only breaks a tie, as between n_range and N_range."""
        in_any_case = difflib.SequenceMatcher(None, given.casefold(), name.casefold()).ratio()
        return in_any_case, difflib.SequenceMatcher(None, given, name).ratio()

    nearest = max(known, key=likeness)
    if likeness(nearest)[0] >= 0.5:
        return f"Did you mean {nearest!r}?"
    return f"The choices are {listed(known, 60)}."


def with_article(test: str) -> str:
    """A test's name as it follows "by": the paired t-test, but Welch's t-test."""
    stands_alone = test.partition(" ")[0].endswith("'s") or "ANOVA" in test
    return test if stands_alone else f"the {test}"
