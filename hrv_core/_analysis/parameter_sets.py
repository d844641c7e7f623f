"""The table of Mayer et al. 2016: parameter sets × measures × subgroups."""

import numpy as np
import pandas as pd

from hrv_core._analysis import notes
from hrv_core._analysis.analysis import Analysis
from hrv_core._analysis.prognosis import UNIT_TOO_WIDE, Prognosis, ratios_per_unit
from hrv_core._analysis.result import Readable
from hrv_core._analysis.search import ALPHA
from hrv_core._analysis.subgroups import describe, meets
from hrv_core._errors import InputError
from hrv_core._measures.registry import MEASURES, WITH_TOLERANCE
from hrv_core._settings.presets import SETS_2016
from hrv_core._settings.settings import WINDOWS
from hrv_core._stats.api import few_events_warning, hazard_ratios
from hrv_core._words import counted, p_text, permutation_p_text


class ParameterSets(Readable):
    """A row for each model."""


def parameter_sets(analysis: Analysis) -> ParameterSets:
    """Subgroups narrow step by step, as in the paper: everyone, then with each condition of the subgroup added."""
    conditions = analysis.settings.subgroup
    question = Prognosis(analysis.changed(subgroup=()))
    cohort = question.analysis.cohort
    names = ["All", *(("and " if k else "") + describe(condition) for k, condition in enumerate(conditions))]
    subgroups = {name: meets(cohort, conditions[:k]) for k, name in enumerate(names)}

    labels, markers, remarks = [], [], []
    for preset in SETS_2016.values():
        measures = [preset.values["measure"]] if "measure" in preset.values else WITH_TOLERANCE
        measured = question.analysis.changed(**preset.values).measure(measure=measures)
        remarks += notes.left_out(cohort, measured)
        for measure, values in zip(measures, measured.values.T, strict=True):
            for name, inside in subgroups.items():
                labels.append((preset.label.split(", ")[1].replace("set", "Set"), MEASURES[measure].label, name))
                markers.append(np.where(inside, values, np.nan))

    transformed, fits, corrected = question.fit_all(np.array(markers))
    if np.isnan(fits.p).all():
        raise InputError(" ".join(["No model can be fitted.", *dict.fromkeys([*remarks, *fits.reason])]))
    beta, se, unit, used = fits.beta[:, 0], fits.se[:, 0], fits.sd[:, 0] * transformed.scale, np.isfinite(markers)
    columns = {
        "Subjects": used.sum(axis=1),
        "Events": (used & question.event).sum(axis=1),
        **dict(zip(("HR per SD", "95% from", "95% to"), hazard_ratios(beta, se), strict=True)),
        "Raw p": fits.p[:, 0],
        "Family-wise p": corrected,
        "λ": transformed.lambdas,
        **dict(zip(("HR per unit", "per unit from", "per unit to"), ratios_per_unit(beta, se, unit), strict=True)),
    }
    rows = pd.DataFrame(labels, columns=["Set", "Measure", "Subgroup"]).assign(**columns)
    best = rows.loc[rows["Raw p"].idxmin()]
    remarks += [f"{', '.join(label)}: {reason}" for label, reason in zip(labels, fits.reason, strict=True) if reason]
    remarks += [UNIT_TOO_WIDE] * bool((rows["HR per unit"].isna() & rows["Raw p"].notna()).any())
    remarks += [few_events_warning(int(rows["Events"].min())), *question.notes, *notes.on_cohort(question.analysis)]
    return ParameterSets(
        title="Hazard ratios for the parameter sets of Mayer et al. 2016",
        sentence=(
            f"{(corrected < ALPHA).sum()} of {counted(len(rows), 'model')} predict the outcome after correcting for "
            f"the whole table, and {(rows['Raw p'] < ALPHA).sum()} before. The smallest raw p is "
            f"{p_text(best['Raw p'])} (corrected p {permutation_p_text(best['Family-wise p'])}), for "
            f"{best['Measure']} with {best['Set']}."
        ),
        notes=tuple(filter(None, dict.fromkeys(remarks))),
        simulated=cohort.simulated,
        preparation=f"Normal beats, with each set's N. Window: {WINDOWS[analysis.settings.window].lower()}.",
        rows=rows,
    )
