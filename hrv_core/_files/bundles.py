"""The columns of samples in a file of text, a workbook or saved arrays. A new format of samples is a line here."""

from dataclasses import replace

from hrv_core._base import Source, in_memory, limits
from hrv_core._files.archives import is_zip
from hrv_core._files.array_signals import array_bundles
from hrv_core._files.matlab import is_matlab, matlab_variables
from hrv_core._files.numpy_files import is_numpy, numpy_variables
from hrv_core._sheets import is_workbook, other_kind, workbook_sheets
from hrv_core._signals import Bundle, is_json, json_bundles, text_bundles

_HEAD_BYTES = 5000
_MOST_SHEETS = 20


def _of_workbook(name: str, content: bytes) -> list[Bundle]:
    sheets = [(title, sheet.text) for title, sheet in workbook_sheets(name, content) if sheet.text.count("\n") > 100]
    bundles = []
    for position, (title, text) in enumerate(sheets[:_MOST_SHEETS], 1):
        suffix = f", sheet {position}" if len(sheets) > 1 else ""  # its title may be the patient's name
        for bundle in text_bundles(name, in_memory(text.encode("utf-8", "replace"))):
            channels = [
                replace(each, name=each.name + suffix if each.is_sampled else each.name, aliases=(*each.aliases, title))
                for each in bundle.channels
            ]
            bundles.append(replace(bundle, format="Excel", channels=channels))
    return bundles


def _bundles(name: str, source: Source) -> list[Bundle]:
    head = source.read(0, _HEAD_BYTES)
    if is_matlab(head) or is_numpy(head) or is_zip(head):
        limits.check_array_size(name, source.size)
        content = source.read(0, source.size)
        if is_matlab(head):
            return array_bundles(name, matlab_variables(name, content)[0], "MATLAB")
        if is_workbook(content):
            return _of_workbook(name, content)
        return array_bundles(name, numpy_variables(name, content)[0], "NumPy")
    if is_json(head):
        return json_bundles(name, source)
    is_markup = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n").startswith(b"<")
    return [] if is_markup or other_kind(name, head, is_text=True) else text_bundles(name, source)


def bundles_in(name: str, source: Source) -> list[Bundle]:
    """Only those that have a channel of samples."""
    return [bundle for bundle in _bundles(name, source) if bundle.leads]


def mentions_ecg(head: bytes) -> bool:
    head = head.lower()
    return b"ecg" in head or b"ekg" in head


def is_rows_of_numbers(head: bytes) -> bool:
    text = head.replace(b"\0", b"")
    is_document = b"<" in text[:10] or is_json(head)
    return not is_document and len(text) - len(text.translate(None, b"0123456789")) > len(text) / 10


def may_be_samples(head: bytes) -> bool:
    """Whether a file that is too large for intervals opens as one of samples may."""
    return is_matlab(head) or is_numpy(head) or is_json(head) or is_rows_of_numbers(head)
