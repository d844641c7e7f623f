"""The PhysioNet databases on offer, and how to name another."""

import re
from dataclasses import dataclass, replace

from hrv_core._base import InputError

PHYSIONET_CITATION = (
    "Goldberger AL et al. PhysioBank, PhysioToolkit, and PhysioNet. Circulation 2000;101(23):e215-e220."
)

_MUSIC_NAME = "music-sudden-cardiac-death"
_WORD = r"[A-Za-z0-9_][A-Za-z0-9_.+-]{0,99}"
_PART = r"\w[\w.+()= -]{0,99}"
_RECORD = re.compile(rf"{_PART}(/{_PART}){{0,49}}")
_ADDRESS = re.compile(r"(?:https?://)?(?:www\.)?physionet\.org/(?:content|files)/([^#?]*).*")
# Without a version, a folder begins with a letter, or a mistyped version would pass for one.
_DATABASE = re.compile(rf"({_WORD})(?:/(\d+(?:\.\d+)+)(?=/|$)|(?!/\d))((?:/{_PART}){{0,20}})/?")


@dataclass(frozen=True)
class Database:
    name: str
    annotator: str  # the extension of the beat annotations; empty to have one chosen
    title: str
    about: str = ""
    paper: str = ""
    version: str = "1.0.0"
    subfolder: str = ""

    @property
    def root(self) -> str:
        return f"{self.name}/{self.version}"

    @property
    def folder(self) -> str:
        return f"{self.root}/{self.subfolder}".rstrip("/")

    @property
    def label(self) -> str:
        """Its group, and how the names of its recordings begin."""
        return "music" if self.is_music else f"{self.name}/{self.subfolder}".rstrip("/")

    @property
    def is_music(self) -> bool:
        """As a cohort of slices with outcomes. Any of its folders is a database like another."""
        return self.name == _MUSIC_NAME and not self.subfolder

    def name_of(self, record: str) -> str:
        return f"{self.label}/{record}"

    @property
    def citation(self) -> str:
        return f"{self.title}, physionet.org/content/{self.root}. {self.paper}".strip()


CATALOGUE = {
    database.name: database
    for database in (
        Database(
            "nsr2db",
            "ecg",
            "Normal Sinus Rhythm RR Interval Database",
            "54 day-long recordings of healthy adults aged 28 to 76, at 128 Hz.",
        ),
        Database(
            "nsrdb",
            "atr",
            "MIT-BIH Normal Sinus Rhythm Database",
            "18 day-long recordings of healthy adults aged 20 to 50, at 128 Hz.",
        ),
        Database(
            "fantasia",
            "ecg",
            "Fantasia Database",
            "40 two-hour recordings of healthy young and elderly adults at rest, mostly at 250 Hz.",
            "Iyengar N et al. Am J Physiol 1996;271(4):R1078-R1084.",
        ),
        Database(
            "chf2db",
            "ecg",
            "Congestive Heart Failure RR Interval Database",
            "29 day-long recordings in heart failure of NYHA class I to III, at 128 Hz.",
        ),
        Database(
            "chfdb",
            "ecg",
            "BIDMC Congestive Heart Failure Database",
            "15 twenty-hour recordings in heart failure of NYHA class III to IV, at 250 Hz, with uncorrected labels.",
            "Baim DS et al. J Am Coll Cardiol 1986;7(3):661-670.",
        ),
        Database(
            "mitdb",
            "atr",
            "MIT-BIH Arrhythmia Database",
            "48 half-hour recordings of 47 people with many kinds of arrhythmia, at 360 Hz.",
            "Moody GB, Mark RG. IEEE Eng Med Biol Mag 2001;20(3):45-50.",
        ),
        Database(
            "crisdb",
            "atr",
            "CAST RR Interval Sub-Study Database",
            "1,543 day-long recordings after myocardial infarction, before (a) and on (b) treatment. No outcomes.",
            "Stein PK et al. Clin Cardiol 2000;23(3):187-194.",
        ),
        Database(
            "shareedb",
            "qrs",
            "Smart Health for Assessing the Risk of Events via ECG Database",
            "139 day-long recordings in hypertension, with unreviewed beats, about 42 MB. Its groups are the 17 who "
            "went on to a vascular event, and the others.",
            "Melillo P et al. PLoS ONE 2015;10(3):e0118504.",
        ),
    )
}

MUSIC = Database(
    _MUSIC_NAME,
    "",
    "MUSIC (Sudden Cardiac Death in Chronic Heart Failure)",
    "651 patients with heart failure in sinus rhythm, of whom 153 died, with the days to each death and its cause.",
    "Martin-Yebra A, Martínez JP, Laguna P. PhysioNet 2024.",
    "1.0.1",
)
SAMPLE = "sample"  # among MUSIC's records, it stands for those of the seeded sample

# The groups of Mayer et al. 2014, who left out one record for its many premature beats.
MAYER_GROUPS = {
    "nsr2db": "Healthy",
    "nsrdb": "Healthy",
    "fantasia": "Healthy",
    "chf2db": "Heart failure",
    "mitdb": "Arrhythmia",
}
MAYER_LEFT_OUT = frozenset({"fantasia/f1o09"})


def is_record_name(text: str) -> bool:
    """True for a relative path that stays inside its database's folder."""
    return _RECORD.fullmatch(text) is not None


def is_annotator(text: str) -> bool:
    return re.fullmatch(_WORD, text) is not None


def find_database(text: str, annotator: str = "") -> Database:
    """Look up `name/version/folder:annotator`, of which only the name is needed, or a page's address.

    The version is 1.0.0, or MUSIC's own, unless told otherwise.
    """
    address = _ADDRESS.fullmatch(text.strip())
    path, _, named = (address[1] if address else text.strip()).partition(":")
    if not (match := _DATABASE.fullmatch(path)) or "/" in named:
        raise InputError(
            f"{text!r} is not a database name. Write it as in its address, such as ltafdb, ltafdb/1.0.0 or "
            "meditation/1.0.0/data."
        )
    annotator = (named.strip() or annotator.strip()).lstrip(".")
    if annotator and not is_annotator(annotator):
        raise InputError(f"{annotator!r} is not an annotator. Give the annotation files' extension, such as atr.")
    name, subfolder = match[1].lower(), match[3].lstrip("/")
    known = MUSIC if name in (MUSIC.name, MUSIC.label) else CATALOGUE.get(name, Database(name, "", name))
    if known.is_music and annotator and not subfolder:
        raise InputError("MUSIC has no annotations, since its beats are found in the ECG. Leave the annotator out.")
    if subfolder:  # it may hold other recordings, with another annotator
        known = replace(known, annotator="", about="")
    return replace(
        known, annotator=annotator or known.annotator, version=match[2] or known.version, subfolder=subfolder
    )
