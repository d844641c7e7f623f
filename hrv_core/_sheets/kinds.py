"""What a file is, by its content, so that a refusal can name it."""

import io
import re
import zipfile

from hrv_core._base import limits

COMPOUND = b"\xd0\xcf\x11\xe0"  # the container of Office files before 2007, and of every locked one

_EXPORT = "Save its values as text, CSV or .xlsx."
_DETECT = "Export the ECG as EDF or text, or export its RR intervals."
_UNPACK = "Unpack it, or pack the files as a ZIP archive."
_RESAVE = "Open it in a spreadsheet program, and save it as .xlsx or CSV."

# Each is a pattern for the first bytes, what such a file is, and what to do. These can pass for text.
_TEXT_KINDS = (
    (rb"%PDF", "a PDF document", _EXPORT),
    (rb"\{\\rtf", "a document in Rich Text Format", "Save it as plain text."),
    (rb"version https://git-lfs", "a Git LFS pointer, and not the file itself", "Download the file that it points to."),
    (rb"\((lp|dp)\d+\n|c(numpy|copy_?reg|pandas)[\w._]*\n\w+\n", "a Python pickle, which is never opened", _EXPORT),
    (rb"RD[AX][23]\n|[AX]\n\0\0\0[\2\3]", "an R data file", "Write its values from R with write.csv."),
    (rb"\W{0,9}<\?xml.{0,2000}?(office:spreadsheet|Excel\.Sheet)", "a spreadsheet in XML form", _RESAVE),
    (rb"\W{0,9}<.{0,2000}?opendocument\.spreadsheet", "a spreadsheet in XML form", _RESAVE),
    (rb"MIME-Version:.{0,300}?(Workbook|Excel)", "a spreadsheet saved as a web page", _RESAVE),
    (rb"ID;P.{0,100}?\n[A-Z];", "a spreadsheet in SYLK form", _RESAVE),
    (rb"\W{0,9}<.{0,2000}?<(AnnotatedECG|RestingECG|restingecgdata|CardiologyXML)\b", "an ECG in XML form", _DETECT),
    (rb"\W{0,9}<(AnnotatedECG|RestingECG|restingecgdata|CardiologyXML)\b", "an ECG in XML form", _DETECT),
    (rb"HEADER RECORD\*{7}", "a SAS transport file", _EXPORT),
    (rb"<stata_dta>", "a Stata data file", _EXPORT),
    (rb"\$FL[23]@", "an SPSS data file", _EXPORT),
)
_BINARY_KINDS = (
    (rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\0|MM\0\*|RIFF....WEBP|....ftyp(hei|avif)|BM....\0{4}", "a picture", _EXPORT),
    (rb"RIFF....WAVE|ID3[\2-\4]|OggS|fLaC|....ftyp", "a sound or video file", _EXPORT),
    (rb"\x80[\2-\5]", "a Python pickle, which is never opened", _EXPORT),
    (rb"PAR1", "a Parquet table", _EXPORT),
    (rb"ARROW1|FEA1", "a Feather table", _EXPORT),
    (rb"SQLite format 3", "an SQLite database", _EXPORT),
    (rb"\0\x01\0\0Standard (Jet|ACE)", "an Access database", _EXPORT),
    (rb"\x89HDF", "an HDF5 file", _EXPORT),
    (rb"\0{12}\xc2\xea\x81\x60", "a SAS data file", _EXPORT),
    (rb"\x93NUMPY", "a NumPy array", _EXPORT),
    (rb"MATLAB", "a MATLAB file", _EXPORT),
    (rb"Octave-1-[LB]", "an Octave binary file", "Save it again with save -v7."),
    (rb"\x09[\0\2\4][\4\6]\0", "a worksheet from Excel 4 or earlier", _RESAVE),
    (rb"GDF \d", "a GDF signal file", _DETECT),
    (rb".{16}SCPECG", "an ECG in SCP format", _DETECT),
    (rb".{128}DICM", "a DICOM file", _DETECT),
    (rb"@ MFR ", "an ECG in MFER format", _DETECT),
    (rb"XDF:", "an XDF signal file", _DETECT),
    (rb"CFWB", "a LabChart signal file", _DETECT),
    (rb"TDSm", "a LabVIEW signal file", _DETECT),
    (rb"Rar!", "a RAR archive", _UNPACK),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb".{257}ustar", "a tar archive", _UNPACK),
    (rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd", "compressed with bzip2, xz or zstd", _UNPACK),
    (rb"\x1f\x8b", "a compressed file inside an archive or folder", "Unpack it first."),
    (rb"MZ.\0|\x7fELF", "a program", "Load the file that it wrote."),
)
# These have no mark of their own.
_BY_EXTENSION = (
    ((".acq",), "an AcqKnowledge signal file", _DETECT),
    ((".adicht", ".adidat"), "a LabChart signal file", _DETECT),
    ((".mwi", ".mwx", ".mw"), "a MindWare signal file", _DETECT),
    ((".rdata", ".rda", ".rds"), "an R data file", "Write its values from R with write.csv."),
    ((".dta",), "a Stata data file", _EXPORT),
)
_BY_ENTRY = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "Index/Document.iwa": "an Apple Numbers or Pages document",
    "encrypted-package": "an office document that is locked with a password",
    "[Content_Types].xml": "an office document that is no workbook",
    "mimetype": "an office document that is no workbook",
}
_BY_STREAM = {
    "WordDocument": "a Word document",
    "PowerPoint Document": "a PowerPoint presentation",
    "__substg1.0_": "an Outlook message",
}


def entries_of(content: bytes) -> list[zipfile.ZipInfo]:
    """Of a ZIP archive. None if this is no archive, a damaged one, or one of too many files."""
    if not content.startswith(b"PK") or content.count(b"PK\x01\x02") > 8 * limits.FILES:
        return []
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return archive.infolist()
    except Exception:  # zipfile's errors on damaged input share no base class
        return []


def has_stream(content: bytes, stream: str) -> bool:
    """Whether a compound file's directory has a name that begins so. Its entries are 128 bytes long."""
    return any(match.start() % 128 == 0 for match in re.finditer(re.escape(stream.encode("utf-16-le")), content))


def office_document(content: bytes) -> str | None:
    """Which kind it is, for a file that is known to be no workbook."""
    if content.startswith(COMPOUND):
        return next((kind for stream, kind in _BY_STREAM.items() if has_stream(content, stream)), None)
    names = {entry.filename for entry in entries_of(content)}
    return next((kind for entry, kind in _BY_ENTRY.items() if entry in names), None)


def other_kind(name: str, content: bytes, is_text: bool) -> str | None:
    """What a file that no reader took is, and what to do with it: the rest of a sentence that opens "It is"."""
    for pattern, kind, advice in _TEXT_KINDS if is_text else _TEXT_KINDS + _BINARY_KINDS:
        if re.match(pattern, content[:5000], re.DOTALL):
            return f"{kind}. {advice}"
    if document := office_document(content):
        return f"{document}. {_EXPORT}"
    if is_text:
        is_page = re.match(rb"\W{0,9}<", content) and re.search(rb"(?i)<table\b", content[:200_000])
        from_excel = name.lower().endswith((".xls", ".xlsx")) or b"office:excel" in content[:5000]
        return f"a table in a web page, and no true workbook. {_RESAVE}" if is_page and from_excel else None
    if content.startswith(b"PK"):
        return "an archive inside an archive or folder, or a damaged one. Load it by itself."
    return next((f"{kind}. {advice}" for ends, kind, advice in _BY_EXTENSION if name.lower().endswith(ends)), None)
