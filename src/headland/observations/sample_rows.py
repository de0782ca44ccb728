"""Sample files with a row for each result, as the Water Quality Portal and USGS give them."""

import re

import numpy as np
import pandas as pd

from headland.errors import HeadlandError, shortlist, suggest
from headland.observations import dated
from headland.observations.censoring import read_marked
from headland.observations.sample_columns import description
from headland.observations.units import element_share, named_unit, unit_in, unit_names
from headland.tabular import Sheet, column_key

Layout = dict[str, str]

# Portal (WQX 2), portal (WQX 3), USGS RDB, then plain names; compared without punctuation.
_ROLES = {
    "substance": "CharacteristicName Result_Characteristic parm_cd characteristic parameter "
    "analyte",
    "code": "USGSPCode",
    "value": "ResultMeasureValue Result_Measure result_va result value concentration",
    "unit": "ResultMeasure/MeasureUnitCode Result_MeasureUnit unit units",
    "condition": "ResultDetectionConditionText Result_ResultDetectionCondition remark_cd remark",
    "qualifier": "MeasureQualifierCode Result_MeasureQualifierCode qualifier flag",
    "limit": "DetectionQuantitationLimitMeasure/MeasureValue DetectionLimit_MeasureA rpt_lev_va "
    "detection_limit",
    "limit_unit": "DetectionQuantitationLimitMeasure/MeasureUnitCode DetectionLimit_MeasureUnitA",
    "fraction": "ResultSampleFractionText Result_SampleFraction fraction",
    "speciation": "MethodSpeciationName MethodSpecificationName Result_MethodSpeciation",
    "medium": "ActivityMediaName Activity_Media",
    "activity": "ActivityTypeCode Activity_TypeCode",
    "status": "ResultStatusIdentifier Result_MeasureStatusIdentifier",
}
_UNFIT = {
    "medium": re.compile(r"(?!water|surface|$)", re.IGNORECASE),
    "activity": re.compile(r".*(?:blank|spike|reference)", re.IGNORECASE),
    "status": re.compile("rejected", re.IGNORECASE),
    "condition": re.compile(".*contamination", re.IGNORECASE),
}


def layout_of(sheet: Sheet) -> Layout | None:
    """The column in each role; None unless the sheet has a result a row."""
    names = {_bare(name): name for name in sheet.header}
    layout = {
        role: found[0]
        for role, spellings in _ROLES.items()
        if (found := [names[key] for key in map(_bare, spellings.split()) if key in names])
    }
    return layout if {"substance", "value"} <= set(layout) else None


def read_results(
    sheet: Sheet, layout: Layout, substance: str, unit: str | None, fraction: str | None
) -> tuple[Sheet, pd.DataFrame]:
    """The rows of one substance, and `mg_l` and `censored` for each."""
    sheet = _select(sheet, layout, substance, fraction)
    remarks = [_cells(sheet, layout, role) for role in ("condition", "qualifier")]
    values, below = read_marked(sheet, layout["value"], remarks)
    factors = _factors(sheet, layout, "unit", unit)
    mg_l = values * factors
    measured = ~np.isnan(values)
    if "limit" in layout:
        cells = sheet.text(layout["limit"])
        limits = dated.read_values(sheet, layout["limit"], cells, negatives=False)
        at_limit = below & ~(values > 0) & (limits > 0)
        mg_l = np.where(at_limit, limits * _factors(sheet, layout, "limit_unit", unit), mg_l)
        measured |= at_limit
    foreign = measured & np.isnan(mg_l)
    if foreign.any():
        units = shortlist(
            sorted({repr(u) for u in np.array(_cells(sheet, layout, "unit"))[foreign].tolist()})
        )
        fault = f"{sheet.path}: {foreign.sum()} results of '{substance}' have the unit {units}"
        if foreign.sum() == measured.sum():
            raise HeadlandError(
                f"{fault}. Loads need one of {unit_names('concentration')}; where the file "
                "gives none, set --unit, or unit in the config."
            )
        sheet.notes.append(f"{fault}, which is no concentration in water, and were left out.")
    mg_l[below & ~measured] = 0
    return sheet, pd.DataFrame({"mg_l": mg_l, "censored": below})


def _select(sheet: Sheet, layout: Layout, substance: str, fraction: str | None) -> Sheet:
    names = _cells(sheet, layout, "substance")
    if _bare(substance) == _bare(layout["value"]) and len(set(names)) == 1:
        substance = names[0]
    # A spreadsheet drops the leading zeros of a parameter code.
    wanted = _bare(substance).lstrip("0")
    rows = [
        row
        for row, labels in enumerate(zip(names, _cells(sheet, layout, "code"), strict=True))
        if wanted in (_bare(label).lstrip("0") for label in labels)
    ]
    if not rows:
        raise HeadlandError(
            f"{sheet.path} has no results for '{substance}' in column '{layout['substance']}'. "
            f"{suggest(substance, sorted(set(names)))}"
        )
    sheet = sheet.take(rows)
    unfit = np.any(
        [
            [bool(test.match(c)) for c in _cells(sheet, layout, role)]
            for role, test in _UNFIT.items()
        ],
        axis=0,
    )
    if unfit.all():
        raise HeadlandError(
            f"{sheet.path} has no valid water samples of '{substance}'. "
            "Blanks, spikes and rejected results do not count; name another substance."
        )
    if unfit.any():
        sheet.notes.append(
            f"{sheet.path}: {unfit.sum()} results of '{substance}' are blanks, spikes, rejected "
            "or not from water, and were left out."
        )
    sheet = sheet.take(np.flatnonzero(~unfit).tolist())
    fractions = _cells(sheet, layout, "fraction")
    kinds = sorted(set(fractions))
    if fraction is None:
        if len(set(map(_fraction_key, kinds))) > 1:
            raise HeadlandError(
                f"{sheet.path} has '{substance}' in the fractions {shortlist(map(repr, kinds))}. "
                "Choose one with --fraction, or with fraction in the config."
            )
        if _fraction_key(kinds[0]) not in ("", "total"):
            sheet.notes.append(f"{sheet.path}: '{substance}' is the fraction '{kinds[0]}' only.")
        return sheet
    rows = [
        row for row, kind in enumerate(fractions) if _fraction_key(kind) == _fraction_key(fraction)
    ]
    if not rows:
        raise HeadlandError(
            f"{sheet.path} has no fraction '{fraction}' of '{substance}'. "
            f"{suggest(fraction, kinds)}"
        )
    return sheet.take(rows)


def _factors(sheet: Sheet, layout: Layout, role: str, given: str | None) -> np.ndarray:
    """To mg/L for each row; NaN where the unit is no concentration."""
    default = named_unit(given, "concentration").name if given else ""
    roles = (role, "unit", "substance", "speciation")
    rows = list(zip(*(_cells(sheet, layout, name) for name in roles), strict=True))
    factors = {}
    for row in set(rows):
        own, result_unit, substance, speciation = row
        coded = description(sheet, substance) if substance.isdecimal() else ""
        label = own or result_unit or coded or default
        unit = unit_in(label)
        share = element_share(f"{label} {speciation}")
        factors[row] = unit.factor * share if unit and unit.kind == "concentration" else np.nan
    return np.array([factors[row] for row in rows])


def _cells(sheet: Sheet, layout: Layout, role: str) -> list[str]:
    cells = sheet.text(layout[role]) if role in layout else [""] * len(sheet)
    return ["" if cell == "NA" else cell for cell in cells]  # as R writes an empty cell


def _fraction_key(text: str) -> str:
    key = _bare(text)
    return "total" if key == "unfiltered" else "dissolved" if key.startswith("filtered") else key


def _bare(name: str) -> str:
    return column_key(name).replace("_", "")
