"""How laboratories mark a result as below or above what they can measure."""

import re
from collections.abc import Sequence

import numpy as np

from headland.observations import dated
from headland.tabular import Sheet

_BELOW = re.compile(
    r"^(?:[<≤＜]|(?:n\.?d\.?|bdl|bql|mdl|lod|loq|lt|uj?)$)"
    r"|no[nt][ -]?detect|below|less than|not quantified|not present",
    re.IGNORECASE,
)
_ABOVE = re.compile(r"^[>≥]|above|greater than", re.IGNORECASE)
# E marks an estimated value, which counts as measured.
_PREFIX = re.compile(r"^(?:[<>≤≥＜]=?|E(?=\s*[\d.]))\s*")


def says_below(text: str) -> bool:
    return bool(_BELOW.search(text))


def read_marked(
    sheet: Sheet, column: str, remarks: Sequence[Sequence[str]]
) -> tuple[np.ndarray, np.ndarray]:
    """Each row's number, NaN if it has none, and whether the cell or a remark says "below"."""
    cells = sheet.text(column)
    values = dated.read_values(sheet, column, [_PREFIX.sub("", c) for c in cells], negatives=False)
    marks = list(zip(cells, *remarks, strict=True))
    below = np.array([any(map(says_below, row)) for row in marks])
    above = np.array([any(map(_ABOVE.search, row)) for row in marks]) & ~np.isnan(values)
    dated.note_gaps(sheet, column, cells, np.isnan(values) & ~below)
    if above.any():
        sheet.notes.append(
            f"{sheet.path}: {above.sum()} results of '{column}' are marked 'greater than' and "
            "were taken at that value, so loads may be too low."
        )
    return values, below
