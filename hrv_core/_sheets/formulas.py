"""Keeps users' text from being run by a spreadsheet."""

import re
from typing import Any

_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@＝＋－＠])")


def without_formula(value: Any) -> Any:
    """Put an apostrophe before text that would start a formula, also where a semicolon would split the cell."""
    return _FORMULA.sub(r"\1'", value) if isinstance(value, str) else value
