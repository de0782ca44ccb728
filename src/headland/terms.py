"""The names, units and plain types that several packages share."""

from collections.abc import Callable
from typing import Literal

Level = bool | float | str
# Told how many steps are done, and the most that there will be.
Progress = Callable[[int, int], None]
DateOrder = Literal["dmy", "mdy", "ymd"]

BASELINE = "baseline"
# The unit that holds the outlet's load from sources that no plan can change.
OTHER_SOURCES = "other_sources"
OUTLET_PREFIX = "outlet_"
POLLUTANT_UNITS = {"sediment": "t", "nitrogen": "kg", "phosphorus": "kg", "pesticide": "kg"}
SECONDS_PER_DAY = 86_400
