"""The Data page's forms."""

from hrv_ui.forms import members, outcomes, physionet, saved, upload

__all__ = ["members", "outcomes", "physionet", "saved", "upload"]
