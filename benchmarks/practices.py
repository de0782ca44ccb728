"""Each practice alone on the synthetic demo: the table of effects in docs/practices.md."""

import tempfile

import pandas as pd
from harness import new_study, run

LEVELS = {
    "filter_strip": [5, 30],
    "contour": [True],
    "terrace": [True],
    "residue": [1000, 7000],
    "tillage": ["conservation", "no_till"],
    "fertilizer_reduction": [20],
    "cover_crop": [True],
    "conversion": ["grass", "forest"],
    "grassed_waterway": [10],
}
LOADS = ["sediment", "nitrogen", "phosphorus", "pesticide"]


def main():
    packages = {f"{name} {level}": {name: level} for name, own in LEVELS.items() for level in own}
    with tempfile.TemporaryDirectory() as folder:
        study = new_study(
            folder,
            calibration={"gauges": []},
            practices=dict.fromkeys(LEVELS),
            combinations={"packages": packages},
        )
        run(study, "results/bmp_tool.csv")
        table = pd.read_csv(study / "results/bmp_tool.csv")
    cropland = table[table.groupby("unit").option.transform("size") > 1]
    totals = cropland.groupby("option", sort=False).sum(numeric_only=True)
    print(
        "Baseline per hectare:",
        (totals.loc["baseline", LOADS] / totals.area_ha.iloc[0]).round(4).to_dict(),
    )
    change = (100 * (totals[LOADS] / totals.loc["baseline", LOADS] - 1)).round().astype(int)
    print(change.assign(cost_per_ha=(totals.cost / totals.area_ha).round(1)).iloc[1:].to_string())


if __name__ == "__main__":
    main()
