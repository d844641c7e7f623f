"""The code page of the names in uploaded archives that do not state theirs."""

from hrv_core._files import in_code_page
from hrv_ui.forms import code_page
from hrv_ui.frame import explained, intake, sent, uploads


def _change(chosen: str | None) -> None:
    before, after = list(uploads.outcomes().values()), {}
    with explained():
        for outcome, file in zip(before, in_code_page([outcome.file for outcome in before], chosen), strict=True):
            if not file.name.stored and file.path == outcome.file.path:
                after[file.path] = outcome
            elif sent.gone(outcome):
                after[file.path] = uploads.renamed(outcome, file)
            else:
                after[file.path] = intake.read(file, outcome.reading, instead_of=outcome)
        uploads.publish(after)


def draw() -> None:
    names = [outcome.file.name for outcome in uploads.outcomes().values()]
    if name := next((name for name in names if name.chosen or name.code_page not in ("", "utf-8")), None):
        chosen = name.code_page if name.chosen else None
        code_page.draw("Code page of the file names", name.code_page, chosen, (), _change)
