"""How laboratories mark a result as below or above what they can measure."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from headland.observations import dated
from headland.tabular import Sheet

# Narrow on purpose: a remark may also say "below the bridge" or "<5 cm of ice".
_LIMIT = r"(?:\w+[ -]){0,3}(?:detect|quanti|report|limit)|(?:[mpr]?[dqr]l|lo[dq])\b"
_BELOW = re.compile(
    r"^(?:[<≤]=? ?[\d.,e -]*|less than|n\.?d\.?|bdl|bql|mdl|lod|loq|lt|uj?)$"
    rf"|no[nt][ -]?detect|not quantified|not present$|(?:<|below|less than) ?(?:{_LIMIT})"
)
_ABOVE = re.compile(rf"^[>≥]=? ?[\d.,e -]*$|(?:above|greater than) (?:{_LIMIT})")
# E marks an estimated value, which counts as measured.
_PREFIX = re.compile(r"^(?:[<>≤≥＜＞]=?|E(?=\s*[\d.]))\s*")


def says_below(text: str) -> bool:
    return bool(_BELOW.search(_plain(text)))


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).lower().split())


def read_marked(
    sheet: Sheet, column: str, remarks: Sequence[Sequence[str]]
) -> tuple[np.ndarray, np.ndarray]:
    """Each row's number, NaN if it has none, and whether the cell or a remark says "below"."""
    cells = sheet.text(column)
    values = dated.read_values(sheet, column, [_PREFIX.sub("", c) for c in cells], negatives=False)
    marks = list(zip(cells, *remarks, strict=True))
    below = np.array([any(map(says_below, row)) for row in marks])
    above = np.array(
        [any(_ABOVE.search(_plain(text)) for text in row) for row in marks]
    ) & ~np.isnan(values)
    dated.note_gaps(
        sheet, column, [" ".join(filter(None, row)) for row in marks], np.isnan(values) & ~below
    )
    if above.any():
        sheet.notes.append(
            f"{sheet.path}: {above.sum()} results of '{column}' are marked 'greater than' and "
            "were taken at that value, so loads may be too low."
        )
    return values, below
