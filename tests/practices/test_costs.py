"""Costs against values worked out by hand, or year by year."""

import pytest

from headland.bmptool.prices import Prices
from headland.practices.costs import Cost, Extent
from headland.practices.registry import make_practice
from headland.swatplus.hrus import Hru
from headland.swatplus.pond_sites import PondSite

HECTARE = Hru(1, "hru1", 1, 1.0, 0.0, 0.0, "corn", 0.03, "B", 0)
SITE = PondSite(("ru", 1), "rtu1", 100.0, 0.0, 0.0)


def yearly(name, level, place=HECTARE, land_rent=0.0, **settings):
    practice = make_practice(name, settings)
    return Prices(land_rent).yearly(["u"], name, practice, level, practice.extent(place, level))


@pytest.mark.parametrize(
    ("name", "level", "expected"),
    [
        ("filter_strip", 1.0, 2.34564),
        ("filter_strip", 30.0, 30 * 2.34564),
        ("contour", True, 16.8 * 1.06),
        ("residue", 7000.0, 0.0),
        ("terrace", True, 74.9 * 1.790848 / 10),
        ("tillage", "conservation", 0.0),
        ("tillage", "no_till", 53.1 * 1.06),
    ],
)
def test_the_2011_costs_per_hectare_and_year(name, level, expected):
    assert yearly(name, level) == pytest.approx(expected, rel=3e-6)


def level_payment(install, maintenance, years, interest=0.05):
    discounts = [(1 + interest) ** -year for year in range(1, years + 1)]
    return (install + sum(install * maintenance * d for d in discounts)) / sum(discounts)


@pytest.mark.parametrize(
    ("name", "factor", "exponent"), [("wetland", 30.6, 0.71), ("detention_pond", 24.5, 0.69)]
)
def test_chens_volume_costs_are_in_cubic_feet(name, factor, exponent):
    install = factor * (15_000 * 35.3146667) ** exponent
    assert yearly(name, 150.0, SITE) == pytest.approx(level_payment(install, 0.03, 25))


def test_chens_area_cost_is_in_square_feet():
    # A hectare's waterway is 100 m long.
    install = 0.375 * 100 * 10 * 10.7639104
    assert yearly("grassed_waterway", 10.0) == pytest.approx(level_payment(install, 0.10, 5))


def test_every_term_of_chens_equation_counts():
    terms = {"coefficient": 2, "exponent": 0.5}
    cost = Cost(fixed=7, length=terms, area=terms, volume=terms)
    assert cost.installation(Extent(3, 1, 4, 9, 16), price=5) == 15 + 7 + 4 + 6 + 8


@pytest.mark.parametrize("basis", ["compound", "present_value"])
def test_without_interest_a_cost_is_spread_evenly(basis):
    cost = Cost(basis=basis, interest=0, life_years=10, maintenance=0.02)
    assert cost.per_year(100) == pytest.approx(12)


def test_land_taken_out_of_production_pays_rent():
    # A 20 m strip along a 400 m square takes a twentieth of it.
    assert yearly("filter_strip", 20.0, land_rent=500) - yearly(
        "filter_strip", 20.0
    ) == pytest.approx(25)
    assert yearly("conversion", "grass", cost={"install": 0, "land_rent": 300}) == 300


def test_a_new_price_keeps_the_practices_life_and_replaces_its_function():
    assert yearly("filter_strip", 1.0, cost={"install": 24.4}) == pytest.approx(
        2 * 2.34564, rel=3e-6
    )
    pond = yearly("detention_pond", 150.0, SITE, cost={"install": 2})
    assert pond == pytest.approx(level_payment(30_000, 0.03, 25))
