"""Grab samples, one concentration a day, some known only to lie below a limit."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from headland.errors import HeadlandError
from headland.observations import dated, sample_columns, sample_rows
from headland.observations.series import is_flow_column, series_of
from headland.observations.units import unit_in
from headland.tabular import Sheet
from headland.terms import DateOrder


@dataclass(frozen=True)
class Samples:
    table: pd.DataFrame
    """By date: `mg_l`, `censored` and `flow_m3_s`, the flow noted with the sample if any.

    A censored row holds its limit in `mg_l`, or 0 if the file gives no limit.
    """
    name: str
    notes: list[str]


def read_samples(
    path: Path | str,
    column: str,
    unit: str | None = None,
    date_order: DateOrder | None = None,
    site: str | None = None,
    fraction: str | None = None,
) -> Samples:
    """`column` is a column's name or, in a file of one result a row, a characteristic's."""
    sheet = dated.read_dated(path, site)
    layout = sample_rows.layout_of(sheet)
    if layout:
        sheet, results = sample_rows.read_results(sheet, layout, column, unit, fraction)
    else:
        results = sample_columns.read_results(sheet, column, unit)
    results.index = pd.DatetimeIndex(dated.read_dates(sheet, date_order), name="date")
    results = results.dropna()
    if results.empty:
        raise HeadlandError(f"{path} has no results for '{column}'. Name another column.")
    results["censored"] |= results["mg_l"] == 0
    table = _one_per_day(results)
    if len(table) < len(results):
        sheet.notes.append(
            f"{path}: {len(results)} results of '{column}' fall on {len(table)} days. A day takes "
            "the mean of its detected values, or else its lowest limit."
        )
    table["flow_m3_s"] = _flow_beside(sheet, date_order).reindex(table.index)
    return Samples(table, f"{path}, '{column}'", sheet.notes)


def _one_per_day(results: pd.DataFrame) -> pd.DataFrame:
    detected = results["mg_l"].mask(results["censored"]).groupby("date").mean()
    limits = results["mg_l"].where(results["mg_l"] > 0).groupby("date").min().fillna(0)
    return pd.DataFrame({"mg_l": detected.fillna(limits), "censored": detected.isna()})


def _flow_beside(sheet: Sheet, date_order: DateOrder | None) -> pd.Series:
    """A stand-in for days that the flow record lacks, so a doubtful column is just not used."""
    names = [name for name in sheet.header if unit_in(name) and is_flow_column(sheet, name)]
    if len(names) == 1:
        quiet = Sheet(sheet.path, sheet.header, sheet.columns, sheet.lines, sheet.separator)
        try:
            return series_of(quiet, names[0], None, date_order, is_flow=True).values
        except HeadlandError as error:
            sheet.notes.append(f"The flows beside the samples were not used. {error}")
    return pd.Series(index=pd.DatetimeIndex([]), dtype=float)
