"""A synthetic table of ducks, for the example that maximises hatchlings."""

import numpy as np

_DUCKS = ("mallard", "gadwall", "blue-winged teal", "northern pintail", "northern shoveler")


def synthetic_ducks(subbasins: int) -> str:
    """A table for `formula: duck_hatchlings`, for the demo's wetland sites."""
    rng = np.random.default_rng(1)
    rows = [
        f"wetland_rtu{number:03d},{species},{rng.uniform(0.2, 4):.1f},{rng.uniform(0.1, 0.3):.2f},"
        f"{rng.uniform(1.2, 2.2):.1f},{rng.uniform(7, 11):.1f}"
        for number in range(1, subbasins + 1)
        for species in _DUCKS
    ]
    label = "# Synthetic: random numbers for the example, not a survey."
    return "\n".join([label, "unit,species,pairs,nest_success,renesting,clutch", *rows, ""])
