"""Sample files with a column for each substance."""

import re

import numpy as np
import pandas as pd

from headland.errors import HeadlandError
from headland.observations import dated
from headland.observations.censoring import read_marked, says_below
from headland.observations.series import is_flow_column, unit_beside
from headland.observations.units import element_share, settle_unit, unit_in, unit_names
from headland.tabular import Sheet, column_key
from headland.tabular.numerals import readings

_REMARK = re.compile(r"r|rmk|remarks?|flags?|qual\w*|cd|codes?|cens\w*|detection|condition|sign")
_LIMIT = re.compile(r"limit|[mr]?dl|rl|lod|loq|detection|reporting")
_TRUE = {"1", "true", "yes", "y", "t"}


def read_results(sheet: Sheet, column: str, unit: str | None) -> pd.DataFrame:
    """`mg_l` and `censored` for each row of the sheet."""
    name = dated.find_column(sheet, column)
    label = f"{name} {description(sheet, name)}"
    place = f"{sheet.path}: column '{name}'"
    found = settle_unit(label, unit, "concentration", place)
    if found is None:
        raise HeadlandError(
            f"{place} states no unit. Name it like {column_key(name)}_mg_l, or give the unit "
            f"({unit_names('concentration')}) with --unit, or unit in the config."
        )
    values, below = read_marked(sheet, name, _remarks(sheet, name))
    mg_l = values * found.factor
    for other in filter(_is_limit, sheet.header):
        if _belongs(sheet, other, name, _LIMIT) and (below & np.isnan(mg_l)).any():
            limits = dated.read_values(sheet, other, sheet.text(other), negatives=False)
            factor = (unit_in(other) or found).factor
            mg_l = np.where(below & np.isnan(mg_l), limits * factor, mg_l)
    share = element_share(label)
    if share != 1:
        sheet.notes.append(f"{place} is stated as an ion and was converted to N or P (x {share}).")
    return pd.DataFrame(
        {"mg_l": np.where(below, np.nan_to_num(mg_l), mg_l) * share, "censored": below}
    )


def description(sheet: Sheet, code: str) -> str:
    """What the comments of a USGS file say of a parameter code, or the column's `unit` cell."""
    if re.fullmatch(r"[pP]?\d{5}", code):
        pattern = re.compile(rf"#\s*P?{code[-5:]}\s+-?\s*(.+)")
        return next((m[1] for line in sheet.preamble if (m := pattern.match(line))), "")
    return unit_beside(sheet) if len(_substances(sheet)) == 1 else ""


def _remarks(sheet: Sheet, name: str) -> list[list[str]]:
    found = []
    for other, cells in zip(sheet.header, sheet.columns, strict=True):
        if re.search(r"cens|non_?detect", column_key(other)):
            cells = ["<" if cell.lower() in _TRUE else cell for cell in cells]
        elif not ("<" in cells or any(map(_REMARK.fullmatch, _words(other)))):
            continue
        marks = other != name and other not in _substances(sheet) and any(map(says_below, cells))
        if marks and _belongs(sheet, other, name, _REMARK):
            found.append(cells)
    return found


def _belongs(sheet: Sheet, other: str, name: str, filler: re.Pattern[str]) -> bool:
    """Whether a column of remarks or limits speaks of the substance in column `name`."""
    stem = {word for word in _words(other) if not filler.fullmatch(word)}
    # USGS pairs r00665 with p00665, and LOADEST's examples Atra.rmk or RAtra with Atra.
    key = column_key(other)
    substances = {*_substances(sheet), name}
    owners = [
        s for s in substances if key[:1] == "r" and key[1:] in (*_words(s), column_key(s)[1:])
    ]
    owners = owners or [s for s in substances if stem and stem <= set(_words(s))]
    if len(owners) == 1 or (owners and name not in owners):
        return name in owners
    # A named column without an owner belongs to a substance that has no number in this file.
    if stem and any(stem <= set(_words(s)) for s in sheet.header if s not in (other, *substances)):
        return False
    if len(substances) == 1:
        return True
    raise HeadlandError(
        f"{sheet.path}: cannot tell which substance column '{other}' speaks of. Begin its name "
        f"with that column's name, as in {name}_{'limit' if filler is _LIMIT else 'remark'}."
    )


def _substances(sheet: Sheet) -> list[str]:
    """The columns of numbers that could be concentrations."""
    dates = dated.date_columns(sheet)
    return [
        name
        for name, cells in zip(sheet.header, sheet.columns, strict=True)
        if name not in dates
        and not (is_flow_column(sheet, name) or _is_limit(name))
        and not re.search(r"cens|non_?detect|site|station|(?:^|_)id$", column_key(name))
        and any(readings(cell.lstrip("< ")) for cell in cells)
    ]


def _is_limit(name: str) -> bool:
    return any(_LIMIT.fullmatch(word) and word != "detection" for word in _words(name))


def _words(name: str) -> list[str]:
    return column_key(name).split("_")
