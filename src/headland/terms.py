"""The names, units and plain types that several packages share."""

from typing import Literal

Level = bool | float | str
DateOrder = Literal["dmy", "mdy", "ymd"]

BASELINE = "baseline"
# The unit that holds the outlet's load from sources that no plan can change.
OTHER_SOURCES = "other_sources"
OUTLET_PREFIX = "outlet_"
POLLUTANT_UNITS = {"sediment": "t", "nitrogen": "kg", "phosphorus": "kg", "pesticide": "kg"}
SECONDS_PER_DAY = 86_400
