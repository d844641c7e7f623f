"""What a page would show at another stop of a slider, computed while the slider is still held.

A frame comes from the page's own functions, so it equals the page after release. Of the notes it has only
the cautions on the parameters.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from hrv_core._analysis import Analysis, ParameterCaution, Sweep, left_out_of_windows
from hrv_core._analysis.recordings import OneRecording
from hrv_core._base import InputError, TooHeavyError
from hrv_core._figures import extents
from hrv_core._measures import parameters_of
from hrv_core._settings import few_points_text
from hrv_core._views.sliders import Stop
from hrv_core._views.view import Part, Results

Frame = dict[str, Any]

# One sweep gives the values at all their stops for little more than those at one.
SWEPT = ("r", "n", "r_f", "n_f")


def _around(results: Results, analysis: Analysis) -> list[str]:
    """What the page says above its results, and the sidebar under the scale."""
    settings, notes = analysis.settings, list[str]()
    if results.question is not OneRecording:
        notes += left_out_of_windows(analysis)
    is_scaled = "scale" in parameters_of(results.measures(settings))
    if is_scaled and settings.N and (text := few_points_text(settings.N, settings.scale)):
        notes.append(ParameterCaution(text))
    return notes


def _shown(part: Part[Any], question: Any, notes: list[str]) -> dict[str, Any]:
    result = part.compute(question)
    notes += result.notes
    shown = dict(sentence=result.sentence, hint=part.hint(result), record=result.record)
    if part.draw:
        drawn = part.draw(result).to_dict()
        return shown | dict(figure=drawn, extents=extents(drawn))
    return shown


def frame(results: Results, analysis: Analysis, parameter: str, stop: Stop, stops: Sequence[Stop]) -> Frame:
    """By name, each of the `live` parts or why it has no result. Work over the analysis's limit raises."""
    sweep = Sweep(parameter, tuple(filter(None, stops))) if parameter in SWEPT else None
    # Each stop of another slider has distributions of its own, which would push those in use out of the cache.
    analysis = replace(analysis, brief=True, sweep=sweep, keeps_distributions=bool(sweep)).changed(**{parameter: stop})
    parts: dict[str, Any] = {}
    notes = _around(results, analysis)
    question = None
    for name in results.live:
        analysis.check()
        try:
            question = question or results.question(analysis)
            parts[name] = _shown(results.parts[name], question, notes)
        except TooHeavyError:
            raise
        except InputError as error:
            parts[name] = dict(problem=str(error))
    cautions = [str(note) for note in notes if isinstance(note, ParameterCaution)]
    return dict(parts=parts, cautions=list(dict.fromkeys(cautions)))
