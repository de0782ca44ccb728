from pathlib import Path

import pytest
from pydantic import ValidationError

from headland.calibration.calibrate import check_calibration
from headland.calibration.periods import split_years
from headland.calibration.settings import CalibrationSettings, default_search, input_files
from headland.errors import HeadlandError
from headland.swatplus.project import Project

GAUGES = [{"flow": "flow.csv"}]
SEARCH = {"parameters": {"esco": [0, 1]}}


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ({"period": [2006, 2010], "validation": [2010, 2012]}, "share 2010-2010"),
        ({"period": [2009, 2006]}, "first year first"),
        ({"values": {"cn2": {"change": "pctchng", "value": 1}}}, "Did you mean 'pctchg'"),
        ({"search": SEARCH}, "needs a gauge"),
        ({"gauges": GAUGES * 2}, "two gauges"),
        ({"gauges": [{"flow": "f", "site": 0o3333700}]}, "in quotes"),
        ({"gauges": GAUGES, "search": SEARCH, "values": {"esco": 1}}, "both values and search"),
        ({"gauges": GAUGES, "search": SEARCH | {"weights": {"sediment": 1}}}, "no gauge has"),
        ({"gauges": GAUGES, "search": {"parameters": {"esco": [1, 0]}}}, "lowest, highest"),
    ],
)
def test_refusals(section, message):
    with pytest.raises(ValidationError, match=message):
        CalibrationSettings(**section)


def test_input_files_are_listed_once():
    samples = {"sediment": {"file": "s.csv"}, "nitrogen": {"file": "s.csv"}}
    settings = CalibrationSettings(gauges=[{"flow": "f.csv", "samples": samples}])
    assert input_files(settings) == [Path("f.csv"), Path("s.csv")]


@pytest.mark.parametrize(
    ("section", "observed", "calibration", "validation"),
    [
        ({}, range(2000, 2020), range(2006, 2010), range(2010, 2013)),
        ({}, [2011, 2012], range(2011, 2012), range(2012, 2013)),
        ({}, [2008], range(2008, 2009), range(0)),
        ({"period": [2010, 2012]}, range(2000, 2020), range(2010, 2013), range(2006, 2010)),
        ({"validation": [2006, 2007]}, range(2000, 2020), range(2008, 2013), range(2006, 2008)),
    ],
)
def test_split(section, observed, calibration, validation):
    years = split_years(CalibrationSettings(**section), range(2006, 2013), observed)
    assert years == {"calibration": calibration, "validation": validation}


def test_a_period_in_the_warm_up_is_refused():
    with pytest.raises(HeadlandError, match="after the warm-up are 2006-2012"):
        split_years(CalibrationSettings(period=[2004, 2009]), range(2006, 2013), [2007])


def test_default_search_suits_each_model(little_river, robit, stock, gauge):
    oulanka = {"flow": stock / "a_observe_discharge_daily.csv"}
    for folder, record in ((little_river, gauge), (robit, gauge), (stock, oulanka)):
        search = default_search(Project(folder), 300)
        assert ("snomelt_tmp" in search["parameters"]) == (folder == stock)
        check_calibration(
            Project(folder), CalibrationSettings(gauges=[record], search=search), None
        )
