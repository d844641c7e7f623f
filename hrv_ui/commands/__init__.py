"""The command line, a file to a command."""

from hrv_ui.commands.dispatch import main

__all__ = ["main"]
