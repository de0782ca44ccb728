"""Crop residue left on the surface."""

import math
from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from headland.practices.base import FieldPractice
from headland.practices.treatment import Treatment


class Residue(FieldPractice):
    """Acts through runoff and roughness. The engine has no residue setting, and removing
    residue to reach a level would make a field that keeps more of it worse."""

    sizable = True

    levels: Sequence[Annotated[float, Field(ge=0, le=20_000)]] = Field(
        (1000.0, 3000.0, 5000.0, 7000.0), description="Residue left after harvest, in kg/ha."
    )
    cover_ha_per_kg: float = Field(
        0.0004, gt=0, description="Covered share = 1 - exp(-this x residue)."
    )
    roughness: tuple[Annotated[float, Field(gt=0)], Annotated[float, Field(gt=0)]] = Field(
        (0.09, 0.19), description="Manning's n of bare and of wholly covered tilled ground."
    )

    def apply(self, treatment: Treatment, level: float) -> None:
        cover = 1 - math.exp(-self.cover_ha_per_kg * level)
        bare, covered = self.roughness
        treatment.raise_roughness(bare + cover * (covered - bare))
        treatment.lower_curve_number(residue_cover=cover)
