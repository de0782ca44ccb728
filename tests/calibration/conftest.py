import pytest

from headland.swatplus.period import set_period
from headland.swatplus.project import Project


def shortened(folder):
    """2008 and 2009, in which runoff follows spraying, after a year's warm-up."""
    project = Project(folder)
    set_period(project, (2007, 2009), 1)
    return project


@pytest.fixture
def short_project(little_river):
    return shortened(little_river)


@pytest.fixture
def sprayed_project(little_river_atrazine):
    return shortened(little_river_atrazine)


@pytest.fixture
def gauge(little_river):
    return {"name": "J", "flow": little_river.parent / "flow.csv"}
