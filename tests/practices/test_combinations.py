import pytest

from headland.errors import HeadlandError
from headland.practices.combinations import CombinationSettings, list_combinations
from headland.practices.registry import make_practice

PAPER = dict.fromkeys(["filter_strip", "contour", "residue", "terrace", "tillage"])


def combinations(practices, **settings):
    made = {name: make_practice(name, own) for name, own in practices.items()}
    return list_combinations(made, CombinationSettings(**settings))


def test_the_papers_five_practices_make_160_whatever_their_order():
    found = combinations(PAPER)
    assert len(found) == 160
    assert "contour+filter_strip-10+residue-3000+tillage-no_till" in found
    assert list(combinations(dict(reversed(PAPER.items())))) == list(found)


def test_exclusions_by_practice_and_by_level():
    assert len(combinations(PAPER, exclude=[["contour", "terrace"]])) == 120
    assert len(combinations(PAPER, exclude=[{"tillage": "no_till", "residue": 1000}])) == 140
    assert len(combinations(PAPER, exclude=[{"terrace": True, "contour": False}])) == 120


def test_one_of_each_category():
    # Source: none, 4 residues or 2 tillages. Transport: none, 4 strips, contour or terrace.
    assert len(combinations(PAPER, mode="one_per_category")) == 7 * 7 - 1


def test_converted_land_takes_no_other_practice():
    found = combinations({"conversion": None, "tillage": None, "wetland": None})
    assert sorted(found) == [
        *("conversion-forest", "conversion-grass", "tillage-conservation", "tillage-no_till")
    ]


def test_packages_keep_their_names():
    packages = {"light": {"filter_strip": 7.5, "terrace": False}}
    assert combinations(PAPER, packages=packages) == {"light": {"filter_strip": 7.5}}


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"packages": {"a": {"terace": True}}}, "Did you mean 'terrace'"),
        ({"packages": {"a": {"tillage": "notill"}}}, "levels are conservation, no_till"),
        ({"packages": {"a": {"terrace": False}}}, "is empty"),
        ({"exclude": [["contur", "terrace"]]}, "Did you mean 'contour'"),
    ],
)
def test_a_faulty_package_or_exclusion_is_refused(settings, said):
    with pytest.raises(HeadlandError, match=said):
        combinations(PAPER, **settings)


def test_too_many_combinations_are_refused_before_any_is_made():
    sizes = {"levels": list(range(100))}
    many = dict.fromkeys(
        ["filter_strip", "residue", "fertilizer_reduction", "grassed_waterway"], sizes
    )
    with pytest.raises(HeadlandError, match="100,000,000 combinations, and the limit is 20,000"):
        combinations(many)


def test_a_combination_too_long_to_name_a_file_is_refused():
    long = {letter * 40: {"type": "terrace"} for letter in "abcdef"}
    with pytest.raises(HeadlandError, match="245 characters, and the limit is 240"):
        combinations(long)
