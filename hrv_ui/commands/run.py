"""`hrv-explorer run`: redoes a saved analysis."""

from hrv_core._analysis import Analysis
from hrv_core._base import Cache, InputError
from hrv_core._export import load_again, read_saved, write_results
from hrv_core._settings import KINDS
from hrv_ui.commands.paths import new_path, one_path
from hrv_ui.commands.terminal import AFTER_SAYING, CACHE_BYTES, complain, new_parser, progress_bar


def main(arguments: list[str]) -> int:

    examples = (
        "analysis.json --out results",
        "analysis.json --out results --data holters --scheduler tcp://127.0.0.1:8786",
    )
    parser = new_parser("run", "Redo a saved analysis: tables, figures and the report.", *examples)
    parser.add_argument("analysis", type=one_path, metavar="ANALYSIS.json")
    parser.add_argument("--out", type=new_path, required=True, metavar="DIR", help="where the results go")
    parser.add_argument("--data", type=one_path, metavar="DIR", help="where uploaded files are (beside the analysis)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="spread the recordings over this Dask cluster")
    parser.add_argument("--longest-ms", metavar="X", help="drop longer intervals (as the analysis was saved)")
    options = parser.parse_args(arguments)
    changes = {}
    if options.longest_ms is not None:
        try:
            changes["longest_ms"] = KINDS["longest_ms"].parse([options.longest_ms])
        except ValueError as expected:
            parser.error(f"--longest-ms must be {expected}")
    try:
        saved = read_saved(options.analysis.name, options.analysis.read_bytes())
        with progress_bar("Loading") as progress:
            dataset, settings = load_again(saved, options.data or options.analysis.parent, progress, AFTER_SAYING)
        complain(dataset.doubts())
        with progress_bar("Computing") as progress:
            settings = settings.changed(**changes)
            analysis = Analysis(dataset.cohort, settings, Cache(CACHE_BYTES), progress, scheduler=options.scheduler)
            analysis.measure()  # a scheduler that does not answer should stop the run, and not fail each result
            skipped = write_results(analysis, saved.page, dataset, options.out)
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}.") from None
    complain(skipped)
    print(f"The report is {options.out / 'report.html'}.")
    return 0
