import numpy as np
import pytest
import shapely
from pydantic import ValidationError

from headland.demo.landscape import make_landscape
from headland.demo.settings import DemoSettings
from headland.demo.weather import make_weather


def is_one_piece(fields):
    return shapely.union_all([field.shape.buffer(0.1) for field in fields]).geom_type == "Polygon"


@pytest.mark.parametrize(
    ("hrus", "subbasins", "seed"), [(8, 8, 0), (12, 1, 1), (12, 3, 2), (60, 8, 6), (403, 52, 3)]
)
def test_fields_tile_subbasins_and_farms_that_drain_to_one_outlet(hrus, subbasins, seed):
    land = make_landscape(hrus, subbasins, np.random.default_rng(seed))
    shapes = [field.shape for field in land.fields]
    assert (len(shapes), len(land.subbasins)) == (hrus, subbasins)
    assert shapely.is_valid(shapes).all()
    whole_ha = shapely.union_all(shapes).area / 1e4
    assert sum(field.area_ha for field in land.fields) == pytest.approx(whole_ha, rel=1e-4)
    for farm in {field.farm for field in land.fields}:
        assert is_one_piece([field for field in land.fields if field.farm == farm])
    for number, basin in enumerate(land.subbasins, 1):
        assert is_one_piece([land.fields[hru - 1] for hru in basin.hrus])
        above = [other for other in land.subbasins if other.downstream == number]
        assert basin.drained_ha == pytest.approx(basin.area_ha + sum(b.drained_ha for b in above))
        assert all(other.stream.distance(basin.stream) < 0.1 for other in above)
    assert [basin.downstream for basin in land.subbasins].count(0) == 1
    assert land.subbasins[-1].drained_ha == pytest.approx(whole_ha, rel=1e-4)


def test_the_default_network_branches():
    land = make_landscape(60, 8, np.random.default_rng(DemoSettings().seed).spawn(1)[0])
    assert len({basin.downstream for basin in land.subbasins}) < 8


def test_subbasins_scale_as_in_the_paper():
    assert [DemoSettings(hrus=n).subbasin_count for n in (12, 60, 403)] == [3, 8, 52]
    with pytest.raises(ValidationError, match="lower subbasins or raise hrus"):
        DemoSettings(hrus=12, subbasins=13)


def test_the_climate_is_humid_continental():
    weather = make_weather(2001, 2030, np.random.default_rng(0))
    assert weather.rain_mm.sum() / 30 == pytest.approx(1000)
    assert 95 < (weather.rain_mm > 0).sum() / 30 < 125
    monthly_c = ((weather.max_c + weather.min_c) / 2).groupby(weather.index.month).mean()
    assert -5 < monthly_c[1] < 0 and 22 < monthly_c[7] < 26
