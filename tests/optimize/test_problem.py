from dataclasses import fields as dataclass_fields

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from optimize.synthetic import fields, table_of
from pydantic import ValidationError

from headland.errors import HeadlandError
from headland.optimize.front_storage import load_front, save_front
from headland.optimize.problem import Problem
from headland.optimize.run import optimize
from headland.optimize.run_storage import load_run, save_run
from headland.optimize.settings import OptimizeSettings

METRICS = ("sediment", "N (kg/yr)", "pesticide", "outlet_sediment", "ducks")
TABLE = table_of(
    [[(0, 6, 10, 0, 3, 1), (5, 1, 5, 0, 2, 2)], [(0, 4, 10, 0, 1, 0), (7, -4, 10, 0, 0, 0)]],
    METRICS,
    benefits=("ducks",),
)


def test_napv_multiplies_the_field_loads_that_have_a_baseline():
    problem = Problem(TABLE)
    assert problem.pollutants == ("sediment", "N (kg/yr)")
    front = problem.front_of(np.array([[1, 1], [0, 0], [1, 0]]))
    assert front.values["cost"].tolist() == [12, 0, 5]
    assert front.values["napv"].tolist() == [0, 1, 0.5 * 0.75]


def test_a_size_between_levels_is_a_blend_of_both():
    front = Problem(TABLE).front_of(np.array([[0, 0]]), np.array([[1, 0]]), np.array([[0.2, 0]]))
    assert (front.values["cost"][0], front.values["sediment"][0]) == (1, 9)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"objectives": ["cost", "sedimnt"]}, "Did you mean 'sediment'"),
        ({"objectives": ["cost", "cost"]}, "each once"),
        ({"maximize": ["cost"]}, "cannot be a metric to maximise"),
        ({"pollutants": ["pesticide"]}, "baseline total is above zero"),
        ({"budget": -1}, "the cheapest costs 0.00"),
        ({"budget": float("nan")}, "budget is nan"),
        ({"allowed": np.array([True, True, False, False])}, "no option for u1"),
    ],
)
def test_a_problem_without_an_answer_is_refused(options, message):
    with pytest.raises(HeadlandError, match=message):
        Problem(TABLE, **options)


def test_costs_that_cancel_fit_a_budget_of_zero():
    table = table_of([[(0, 1), (0.1, 0)], [(0, 1), (0.2, 0)], [(0, 1), (-0.3, 1)]])
    front = optimize(Problem(table, budget=0), "exact", OptimizeSettings(), 1).front
    assert (front.values["cost"][-1], front.values["sediment"][-1]) == (0, 1)


def test_a_plan_of_another_table_is_refused():
    # Option 2 of the first unit has the same key as the baseline of the second.
    with pytest.raises(HeadlandError, match="unit 'u0' option number 2"):
        Problem(TABLE).front_of(np.array([[2, 0]]))


def test_settings_take_short_forms():
    settings = OptimizeSettings(seeds=3, seeding=False)
    assert (settings.seeds, settings.seeding) == ([1, 2, 3], "none")
    with pytest.raises(ValidationError, match="only once"):
        OptimizeSettings(seeds=[1, 1])


def assert_same(saved, loaded):
    for field in dataclass_fields(saved):
        if field.name != "front":
            np.testing.assert_equal(getattr(loaded, field.name), getattr(saved, field.name))


def test_a_front_is_saved_in_the_public_formats(tmp_path):
    front = optimize(Problem(TABLE), "exact", OptimizeSettings(), 1).front
    save_front(front, tmp_path / "front.nc", tmp_path / "front.csv")
    assert_same(front, load_front(tmp_path / "front.nc"))
    frame = pd.read_csv(tmp_path / "front.csv")
    assert list(frame) == ["plan", "cost", *METRICS, "napv"]
    assert frame[["plan", "cost"]].to_numpy().tolist() == [[0, 0], [1, 5], [2, 7], [3, 12]]
    assert list(pd.read_csv(tmp_path / "gap.csv")) == ["plan", "cost", "napv", "bound", "gap"]
    with xr.open_dataset(tmp_path / "front.nc") as data:
        assert data.option[data.choice.sel(plan=1)].values.tolist() == ["o1", "baseline"]

    blend = Problem(TABLE).front_of(np.array([[0, 0]]), np.array([[1, 0]]), np.array([[0.2, 0]]))
    save_front(blend, tmp_path / "front.nc", tmp_path / "front.csv")
    assert_same(blend, load_front(tmp_path / "front.nc"))
    assert not (tmp_path / "gap.csv").exists()


def test_a_run_survives_saving(tmp_path):
    settings = OptimizeSettings(population=10, generations=20, seeding="uniform")
    run = optimize(Problem(fields(6)), "nsga2", settings, 4, prove=False)
    save_run(run, tmp_path / "run.nc")
    assert_same(run, load_run(tmp_path / "run.nc"))
    assert_same(run.front, load_front(tmp_path / "run.nc"))
