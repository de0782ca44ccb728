"""What ponds and wetlands have in common: a reservoir object, sized by its volume."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import Field

from headland.practices.base import SitePractice
from headland.swatplus.pond_sites import PondSite

CHEN_COST = {
    "size_unit": "ft",
    "basis": "present_value",
    "interest": 0.05,
    "life_years": 25,
    "maintenance": 0.03,
}


class Impoundment(SitePractice):
    levels: Sequence[Annotated[float, Field(ge=0)]] = Field(
        (0.0, 150.0), description="Volumes in m3, per `volume_per`."
    )
    volume_per: Literal["hectare", "site"] = Field(
        "hectare", description="Whether a level is per hectare drained, or the whole volume."
    )
    depth_m: float = Field(1.5, gt=0, description="Mean depth when full, which sets the area.")
    drawdown_days: float | None = Field(
        None, ge=1, le=365, description="A day's release is the water above the pool over this."
    )
    pool_share: float | None = Field(
        None, ge=0.01, le=0.99, description="Share of the volume that is never released."
    )
    half_trap_mm: float | None = Field(
        None,
        ge=0.1,
        le=1000,
        description="The volume, in mm on its land, that traps half the silt.",
    )
    nitrogen_m_yr: float | None = Field(None, ge=0, le=1000, description="N removal velocity.")
    phosphorus_m_yr: float | None = Field(None, ge=0, le=1000, description="P removal velocity.")
    seepage_mm_h: float | None = Field(None, ge=0, le=100, description="Through its bed.")

    def design(self, site: PondSite, level: float) -> dict[str, Any]:
        """The arguments of a `Pond`, but for its name; those not set keep the pond's defaults."""
        volume_m3 = level * (site.drained_ha if self.volume_per == "hectare" else 1)
        # The smallest that the engine's tables can hold.
        size = {"volume_m3": max(volume_m3, 1.0), "area_ha": max(volume_m3 / self.depth_m, 1) / 1e4}
        ours = {*SitePractice.model_fields, "volume_per", "depth_m"}
        return {"source": site.source, **size, **self.model_dump(exclude=ours, exclude_none=True)}
