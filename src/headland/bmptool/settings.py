"""The config's sections on prices and benefits."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from headland.settings import Settings


class CostSettings(Settings):
    land_rent: float = Field(
        0.0, ge=0, description="Per hectare and year that a practice takes out of production."
    )
    prices: Path | None = Field(
        None,
        description="Prices of single units: columns `unit`, `practice`, and `install` or "
        "`land_rent` or both; `level` is optional.",
    )
    crop_prices: dict[str, float] = Field(
        {}, description="Per tonne of dry harvest, by plant. The simulated yield loss is a cost."
    )


class BenefitSettings(Settings):
    file: Path = Field(
        description="Rows of `unit` and, to single out one of its options, `option`. "
        "Rows of one unit add up."
    )
    formula: Literal["value", "duck_hatchlings"] = Field(
        "value",
        description="`value` reads that column. `duck_hatchlings` multiplies `pairs`, "
        "`nest_success`, `renesting` and `clutch`, with a row for each `species`.",
    )
    unit: str = Field("", description="What the benefit is counted in, per year.")
