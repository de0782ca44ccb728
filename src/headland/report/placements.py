"""What plans put where, with each distinct placement held once however many plans share it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from headland.arrays import Floats, Indices, Mask
from headland.bmptool.table import BmpTable
from headland.optimize.front import Front
from headland.terms import Level


@dataclass(frozen=True, eq=False)
class Placements:
    """A placement is a unit with an option, or with a size between two options.

    Placements are sorted by unit. Where `share` is zero, `toward_pair` equals `pair`.
    """

    table: BmpTable
    of_plan: NDArray[np.int32]  # (plan, unit), indexing the placements
    pair: Indices
    toward_pair: Indices
    share: Floats

    @cached_property
    def unit(self) -> Indices:
        return self.table.unit_of[self.pair]

    @cached_property
    def option(self) -> Indices:
        return self.table.option_of[self.pair]

    @cached_property
    def toward(self) -> Indices:
        return self.table.option_of[self.toward_pair]

    @property
    def treated(self) -> Mask:
        return (self.option != 0) | (self.toward != 0)

    def blend(self, by_pair: Floats) -> Floats:
        return by_pair[self.pair] + self.share * (by_pair[self.toward_pair] - by_pair[self.pair])

    def totals(self, by_placement: np.ndarray) -> Floats:
        return np.array([by_placement[row].sum() for row in self.of_plan], float)

    def level(self, placement: int, practice: str) -> Level | None:
        own, other = (
            self.table.levels.get(self.table.options[option[placement]], {}).get(practice)
            for option in (self.option, self.toward)
        )
        if own == other or isinstance(own, bool | str) or isinstance(other, bool | str):
            return own
        return (own or 0) + self.share[placement] * ((other or 0) - (own or 0))

    def practice_area_ha(self, practice: str) -> Floats:
        """A narrower strip still serves its whole field, so areas are not blended."""
        table = self.table
        by_pair = table.practice_area_ha.get(practice)
        if by_pair is None:
            uses = np.array([practice in table.levels.get(name, {}) for name in table.options])
            by_pair = uses[table.option_of] * table.area_ha[table.unit_of]
        return np.maximum(by_pair[self.pair], by_pair[self.toward_pair])

    @cached_property
    def treated_area_ha(self) -> Floats:
        """A group's package may cover only some of its land."""
        if not self.table.practice_area_ha:
            return self.treated * self.table.area_ha[self.unit]
        areas = [self.practice_area_ha(name) for name in self.table.practice_area_ha]
        return self.treated * np.max(areas, axis=0)


def practices_of(table: BmpTable) -> list[str]:
    used = dict.fromkeys(name for levels in table.levels.values() for name in levels)
    return [name for name in dict.fromkeys([*table.practice_cost, *used]) if name in used]


def place(table: BmpTable, *selections: tuple[Front, list[int] | slice]) -> Placements:
    """The placements of some rows of some fronts, in that order."""
    choice = np.concatenate([front.choice[rows] for front, rows in selections]).T
    width = len(table.options)
    keys = choice.astype(np.int64) * (width + 1)  # option * width + toward
    start = 0
    for front, rows in selections:
        own = front.choice[rows].T.astype(np.int64)
        if front.toward is not None and front.share is not None:
            toward, share = front.toward[rows].T, front.share[rows].T
            own, toward = np.where(share < 1, own, toward), np.where(share > 0, toward, own)
            keys = keys.astype(complex, copy=False)  # the imaginary part carries the share
            keys[:, start : start + own.shape[1]] = (
                own * width + toward + 1j * share * (own != toward)
            )
        start += own.shape[1]
    of_plan = np.empty(keys.shape, np.int32)
    distinct, count = [], 0
    for unit, row in enumerate(keys):
        found, index = np.unique(row, return_inverse=True)
        of_plan[unit] = count + index
        distinct.append(found)
        count += len(found)
    flat = np.concatenate(distinct)
    first_key = np.repeat(np.arange(len(keys)), [len(found) for found in distinct]) * width
    pair_keys = table.unit_of * width + table.option_of
    pair, toward_pair = (
        np.searchsorted(pair_keys, first_key + option)
        for option in np.divmod(flat.real.astype(np.int64), width)
    )
    return Placements(table, np.ascontiguousarray(of_plan.T), pair, toward_pair, flat.imag * 1.0)
