"""The fit between any two dated series in files."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import pandas as pd

from headland.calibration.statistics import Fit, flow_unit_warning, goodness_of_fit
from headland.errors import HeadlandError
from headland.observations.dated import read_dated
from headland.observations.series import (
    Series,
    is_flow_column,
    monthly_means,
    series_of,
    value_column,
)
from headland.observations.units import named_unit
from headland.tabular import Sheet, column_key
from headland.terms import DateOrder

LEAST_SHARE_OF_MONTH = 0.8


@dataclass(frozen=True)
class Source:
    path: Path
    column: str | None = None
    unit: str | None = None


def pair(observed: pd.Series, simulated: pd.Series) -> pd.DataFrame:
    """The dates that both have."""
    return pd.concat({"observed": observed, "simulated": simulated}, axis=1, join="inner")


def by_month(pairs: pd.DataFrame) -> pd.DataFrame:
    """Both means over the same days, for the months that have enough of them."""
    return pd.DataFrame({name: monthly_means(pairs[name], LEAST_SHARE_OF_MONTH) for name in pairs})


def on_first_of_month(monthly: pd.Series) -> pd.Series:
    return monthly.set_axis(monthly.index.to_period("M").to_timestamp())


def compare_files(
    sources: tuple[Source, Source],
    step: Literal["daily", "monthly"] | None = None,
    date_order: DateOrder | None = None,
    site: str | None = None,
) -> tuple[Fit, list[str]]:
    """The fit of the second source to the first, and notes on how they were read."""
    sheets = [read_dated(source.path, site) for source in sources]
    is_flow = _is_flow(sources, sheets)
    observed, simulated = (
        series_of(sheet, source.column, source.unit, date_order, is_flow)
        for source, sheet in zip(sources, sheets, strict=True)
    )
    files = f"{sources[0].path} and {sources[1].path}"
    notes = [*observed.notes, *simulated.notes]
    values = [observed.values, simulated.values]
    if observed.unit and simulated.unit:
        if observed.unit.kind != simulated.unit.kind:
            raise HeadlandError(
                f"{files} are in {observed.unit.name} and {simulated.unit.name}, which cannot be "
                "compared. Name other columns."
            )
    elif unit := observed.unit or simulated.unit:
        values[0 if simulated.unit else 1] = values[0 if simulated.unit else 1] * unit.factor
        notes.append(f"Only one of {files} states a unit; both were taken as {unit.name}.")
    pairs = _pair_at_step(values, (observed, simulated), step, files)
    if pairs.empty:
        spans = " and ".join(f"{v.index[0]:%Y-%m-%d} to {v.index[-1]:%Y-%m-%d}" for v in values)
        raise HeadlandError(f"{files} have no dates in common: they run {spans}. Check both.")
    if is_flow and (warning := flow_unit_warning(*pairs.mean())):
        notes.append(warning)
    return goodness_of_fit(pairs["observed"], pairs["simulated"]), list(dict.fromkeys(notes))


def _is_flow(sources: tuple[Source, Source], sheets: list[Sheet]) -> bool:
    if given := [named_unit(source.unit) for source in sources if source.unit]:
        return any(unit.kind == "flow" for unit in given)
    names = [value_column(s, source.column) for s, source in zip(sheets, sources, strict=True)]
    # Two depths in the same unit need no conversion, which is as well: they have none.
    if {column_key(name).rpartition("_")[2] for name in names} in ({"mm"}, {"cm"}, {"inches"}):
        return False
    return any(map(is_flow_column, sheets, names))


def _pair_at_step(
    values: list[pd.Series], series: tuple[Series, Series], step: str | None, files: str
) -> pd.DataFrame:
    monthly = [one.is_monthly for one in series]
    if step is None and any(monthly) and not all(monthly):
        raise HeadlandError(
            f"One of {files} has one value a month, and the other has not. Use --step monthly to "
            "compare monthly means, or --step daily to compare on those very days."
        )
    if step == "daily" or not any(monthly):
        return by_month(pair(*values)) if step == "monthly" else pair(*values)
    return pair(
        *(
            on_first_of_month(one) if is_monthly else monthly_means(one, LEAST_SHARE_OF_MONTH)
            for one, is_monthly in zip(values, monthly, strict=True)
        )
    )
