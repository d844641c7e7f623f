"""The installed version of this package, or of another."""

from importlib import metadata


def version(package: str = "hrv-entropy-explorer") -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "(from source)"
