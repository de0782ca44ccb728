"""The BMP table in memory."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from headland.arrays import Floats, Indices
from headland.terms import Level


@dataclass(frozen=True, eq=False)
class BmpTable:
    """Yearly cost and metric totals for each allowed pair of a unit and an option.

    Pairs are sorted by unit, then option. `options[0]` is `baseline`, which every unit has.
    The fields after `metrics` are the extras that only `bmp_tool.nc` keeps.
    """

    units: tuple[str, ...]
    options: tuple[str, ...]
    area_ha: Floats  # (unit,)
    unit_of: Indices  # (pair,)
    option_of: Indices  # (pair,)
    cost: Floats  # (pair,)
    metrics: dict[str, Floats]  # name: (pair,)
    metric_units: dict[str, str] = field(default_factory=dict)
    benefits: tuple[str, ...] = ()  # metrics of which more is better
    # option: {practice: level}, without the practices that are off
    levels: dict[str, dict[str, Level]] = field(default_factory=dict)
    sizable: tuple[str, ...] = ()  # practices whose level is a continuous size
    practice_cost: dict[str, Floats] = field(default_factory=dict)  # practice: (pair,)
    practice_area_ha: dict[str, Floats] = field(default_factory=dict)  # practice: (pair,)
    years: tuple[int, ...] = ()
    yearly: dict[str, Floats] = field(default_factory=dict)  # metric: (pair, year)
    # unit: the HRUs it covers; absent when the unit is itself the HRU, empty for a site
    members: dict[str, tuple[str, ...]] = field(default_factory=dict)
    provenance: dict[str, str] = field(default_factory=dict)

    @cached_property
    def baseline_pairs(self) -> Indices:
        """Each unit's first pair, which is its baseline."""
        return np.searchsorted(self.unit_of, np.arange(len(self.units)))

    @cached_property
    def baseline_totals(self) -> dict[str, float]:
        return {name: float(v[self.baseline_pairs].sum()) for name, v in self.metrics.items()}

    def pairs_of(self, choice: NDArray[np.integer]) -> Indices:
        """The pairs behind option indices shaped (..., unit); -1 where a pair is not allowed."""
        keys = self.unit_of * len(self.options) + self.option_of
        wanted = np.arange(len(self.units)) * len(self.options) + choice
        found = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        return np.where(keys[found] == wanted, found, -1)
