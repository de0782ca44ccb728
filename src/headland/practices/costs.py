"""What a practice costs, brought to one yearly basis."""

from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from headland.settings import Settings

FEET_PER_M = 1 / 0.3048
PRICE_KEYS = ("install", "fixed", "length", "area", "volume")


@dataclass(frozen=True)
class Extent:
    """How much of a practice one field or site gets."""

    quantity: float  # what `cost.install` is multiplied by
    treated_ha: float
    length_m: float = 0.0
    area_m2: float = 0.0
    volume_m3: float = 0.0
    land_taken_ha: float = 0.0


class PowerTerm(Settings):
    coefficient: float = Field(description="The term is coefficient x size ^ exponent.")
    exponent: float = Field(1.0, gt=0, le=3, description="Below 1, bigger is cheaper per unit.")


class Cost(Settings):
    """Giving any of install, fixed, length, area and volume replaces all five defaults."""

    install: float | dict[str | float, float] = Field(
        0.0,
        description="Installation price per hectare (per hectare and metre of a filter strip, "
        "per hectare and percent of a fertiliser cut, per m3 of a pond), or a price per level.",
    )
    fixed: float = Field(0.0, description="Installation cost per field or site, whatever its size.")
    length: PowerTerm | None = Field(None, description="Installation cost by length.")
    area: PowerTerm | None = Field(None, description="Installation cost by the structure's area.")
    volume: PowerTerm | None = Field(None, description="Installation cost by volume.")
    size_unit: Literal["m", "ft"] = Field(
        "m", description="The unit of length, area and volume in those terms."
    )
    basis: Literal["compound", "present_value"] = Field(
        "compound",
        description="`compound`: Maringanti's equation 3. `present_value`: Chen's equation 2, "
        "spread over the life as an annuity.",
    )
    life_years: int = Field(1, ge=1, le=200, description="Design life.")
    interest: float = Field(0.06, ge=0, lt=1, description="Yearly interest, as a fraction.")
    maintenance: float = Field(
        0.0, ge=0, le=1, description="Yearly upkeep, as a fraction of the installation cost."
    )
    land_rent: float | None = Field(
        None, ge=0, description="Per hectare taken out of production and year; `costs.land_rent`."
    )

    def installation(self, extent: Extent, price: float) -> float:
        """Chen's equation 1, plus the price per quantity."""
        scale = FEET_PER_M if self.size_unit == "ft" else 1.0
        terms = (
            (self.length, extent.length_m * scale),
            (self.area, extent.area_m2 * scale**2),
            (self.volume, extent.volume_m3 * scale**3),
        )
        by_size = sum(term.coefficient * size**term.exponent for term, size in terms if term)
        return price * extent.quantity + self.fixed + by_size

    def per_year(self, installation: float) -> float:
        years, growth = self.life_years, (1 + self.interest) ** self.life_years
        # What 1 paid at the end of every year has grown to at the end of the life.
        payments = (growth - 1) / self.interest if self.interest else years
        if self.basis == "compound":
            return installation * (growth + self.maintenance * payments) / years
        annuity = payments / growth
        return installation * (1 + self.maintenance * annuity) / annuity
