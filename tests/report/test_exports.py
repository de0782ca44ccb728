import geopandas as gpd
import pandas as pd
import pytest
from report.browser import read_rows
from report.made_up import FORMULA, MARKUP

from headland.report.exports import write_exports


def export(results, folder):
    write_exports(results, folder / "plans", folder / "plans.gpkg")


def test_a_plans_file_and_layer_add_up_to_the_front(study, tmp_path):
    export(study, tmp_path)
    totals = pd.read_csv(study.folder / "front.csv").iloc[-1]
    layer = gpd.read_file(tmp_path / "plans.gpkg", layer="spread-1")
    for rows in (pd.read_csv(tmp_path / "plans/spread-1.csv"), layer):
        for column in ("cost", "sediment", "pesticide"):
            assert rows[column].sum() == pytest.approx(totals[column], rel=1e-10)
    source = gpd.read_file(study.shapes)
    assert layer.crs == source.crs
    assert layer.geom_equals(source.geometry).all()
    assert layer["unit"].tolist()[:3] == [MARKUP, FORMULA, "007"]


def test_names_stay_text_and_stay_in_the_folder(study, tmp_path):
    export(study, tmp_path)
    files = sorted(path.name for path in tmp_path.rglob("*.csv"))
    assert files == ["balanced.csv", "oops.csv", "spread-1.csv"]
    first, second, third, wood, *_ = read_rows(tmp_path / "plans/oops.csv")
    assert [row["unit"] for row in (first, second, third)] == [MARKUP, "'=1+1", "007"]
    columns = ("option", "filter_strip", "contour", "tillage")
    assert [first[c] for c in columns] == ["filter_strip-10+tillage-no_till", "10", "", "no_till"]
    assert [wood[c] for c in columns] == ["baseline", "", "", ""]


def test_a_size_between_levels_is_written_as_that_size(blended, tmp_path):
    export(blended, tmp_path)
    rows = pd.read_csv(tmp_path / "plans/spread-1.csv")
    assert rows["filter_strip"].tolist()[:2] == [15, 10]
    assert rows["share"].tolist() == [0.25, 0, 0, 0]
    # The strips cost 35 and 70 a hectare.
    assert (rows["cost"] / rows["area_ha"]).tolist() == pytest.approx([43.75, 35, 0, 0])


def test_units_without_a_place_are_still_listed(own_table, tmp_path):
    export(own_table, tmp_path)
    layer = gpd.read_file(tmp_path / "plans.gpkg", layer="spread-1")
    assert layer[["unit", "cost"]].to_numpy().tolist() == [["NA", 30], ["@b, c", 100]]
    frequency = gpd.read_file(tmp_path / "plans.gpkg", layer="selection_frequency")
    assert frequency["frequency"].tolist() == [1, 0.5]
