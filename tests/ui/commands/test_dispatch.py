"""The flags of `hrv-explorer` itself."""

import tomllib

from support.paths import ROOT

from hrv_ui.commands import main


def test_version(capsys):
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"hrv-explorer {declared}\n"
