"""Parallel terraces with sod outlets, farmed on the contour."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar

from pydantic import Field

from headland.practices.base import LEVELS_HELP, Category, FieldPractice
from headland.practices.costs import Extent
from headland.practices.treatment import PBySlope, Treatment
from headland.swatplus.hrus import Hru


class Terrace(FieldPractice):
    default_cost: ClassVar[dict[str, Any]] = {"install": 74.9, "life_years": 10}

    levels: Sequence[bool] = Field((False, True), description=LEVELS_HELP)
    category: Category = "transport"
    usle_p: PBySlope = Field(
        (0.12, 0.10, 0.12, 0.14, 0.16, 0.18),
        description="P factor, contouring included, in the slope classes of `contour`.",
    )
    spacing_m: float = Field(60.0, gt=0, description="Between terraces; only for cost by length.")

    def apply(self, treatment: Treatment, level: bool) -> None:
        treatment.lower_usle_p(treatment.by_slope(self.usle_p))
        treatment.lower_curve_number("contter")

    def extent(self, hru: Hru, level: bool) -> Extent:
        return replace(super().extent(hru, level), length_m=hru.area_ha * 1e4 / self.spacing_m)
