"""A shallow, constructed wetland that takes in the runoff of the land above it."""

from typing import Any, ClassVar

from pydantic import Field

from headland.practices.impoundment import CHEN_COST, Impoundment
from headland.swatplus.pond import Pond
from headland.swatplus.pond_sites import PondSite


class Wetland(Impoundment):
    default_cost: ClassVar[dict[str, Any]] = CHEN_COST | {
        "volume": {"coefficient": 30.6, "exponent": 0.71}
    }

    depth_m: float = Field(0.75, gt=0, description="Mean depth when full, which sets the area.")

    def pond(self, name: str, site: PondSite, level: float) -> Pond:
        return Pond.wetland(name, **self.design(site, level))
