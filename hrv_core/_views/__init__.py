"""Each page, declared once, and the settings as links name them."""

from hrv_core._views.declared import VIEWS, report_views
from hrv_core._views.frames import SWEPT, Frame, frame
from hrv_core._views.links import (
    LINK_KINDS,
    fitted_to,
    from_link,
    known_names,
    link_value,
    link_values,
    to_link,
    unknown_names,
    with_values,
)
from hrv_core._views.sliders import Stop, sliders_of, span_with, stops_of
from hrv_core._views.view import Part, Results, Tabs, View

__all__ = [
    "LINK_KINDS",
    "SWEPT",
    "VIEWS",
    "Frame",
    "Part",
    "Results",
    "Stop",
    "Tabs",
    "View",
    "fitted_to",
    "frame",
    "from_link",
    "known_names",
    "link_value",
    "link_values",
    "report_views",
    "sliders_of",
    "span_with",
    "stops_of",
    "to_link",
    "unknown_names",
    "with_values",
]
