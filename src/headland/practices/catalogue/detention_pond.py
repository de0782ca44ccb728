"""A pond that holds storm runoff for a few days."""

from typing import Any, ClassVar

from headland.practices.impoundment import CHEN_COST, Impoundment
from headland.swatplus.pond import Pond
from headland.swatplus.pond_sites import PondSite


class DetentionPond(Impoundment):
    default_cost: ClassVar[dict[str, Any]] = CHEN_COST | {
        "volume": {"coefficient": 24.5, "exponent": 0.69}
    }

    def pond(self, name: str, site: PondSite, level: float) -> Pond:
        return Pond(name, **self.design(site, level))
