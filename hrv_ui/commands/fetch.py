"""`hrv-explorer fetch`: fills the cache from PhysioNet."""

from hrv_core._physionet import CATALOGUE, cache_folder, chosen_records, fetch, find_database
from hrv_ui.commands.terminal import AFTER_SAYING, complain, new_parser, progress_bar


def main(arguments: list[str]) -> int:

    examples = (
        "nsr2db nsrdb fantasia chf2db mitdb",
        "mitdb --records 100,101",
        "ltafdb/1.0.0 --annotator atr",
        "meditation/1.0.0/data",
        "music --sample",
    )
    about = (
        "Fill the cache from PhysioNet. What is already there is kept.\n"
        "A database without beats has them found in its ECG, and the size of that download is stated first."
    )
    parser = new_parser("fetch", about, *examples)
    parser.add_argument(
        "databases",
        nargs="+",
        metavar="DB",
        help=f"{', '.join(CATALOGUE)}, music, or any NAME/VERSION or NAME/VERSION/FOLDER",
    )
    parser.add_argument("--records", default="", help="only these, separated by commas")
    parser.add_argument("--annotator", default="", help="the extension of the beat annotations, if not the one chosen")
    parser.add_argument("--sample", action="store_true", help="of music, only a seeded sample of 60")
    options = parser.parse_intermixed_args(arguments)
    records = [name.strip() for name in options.records.split(",") if name.strip()]
    databases = [find_database(name, options.annotator) for name in options.databases]
    selection = dict.fromkeys(databases, chosen_records(databases, records, options.sample))
    with progress_bar("Fetching") as progress:
        fetched = fetch(selection, progress=progress, consent=AFTER_SAYING)
    problems = fetched.problems()
    complain(problems + fetched.remarks())
    if not fetched.write_error:
        print(f"{fetched.count} records are in {cache_folder()}.")
    for sentence in fetched.choices():
        print(sentence)
    return 1 if problems else 0
