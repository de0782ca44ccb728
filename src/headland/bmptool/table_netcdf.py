"""`bmp_tool.nc`: every field of a BMP table, on a grid of units and options."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from headland.arrays import Floats
from headland.bmptool import netcdf
from headland.bmptool.table import BmpTable
from headland.errors import HeadlandError
from headland.terms import BASELINE

CONTENT = "BMP table"
MOST_CELLS = 50_000_000
GRID = ("unit", "option")
RESERVED = (*GRID, "year", "allowed", "area_ha", "cost")


def efficiency(table: BmpTable, metric: str) -> Floats:
    """The share of its unit's baseline that each pair removes; NaN where the baseline is zero."""
    values = table.metrics[metric]
    baseline = values[table.baseline_pairs][table.unit_of]
    return 1 - values / np.where(baseline == 0, np.nan, baseline)


def write_netcdf(table: BmpTable, path: Path | str) -> None:
    shape = (len(table.units), len(table.options))
    if shape[0] * shape[1] > MOST_CELLS:
        raise HeadlandError(
            f"Cannot write {path}: {shape[0]:,} units by {shape[1]:,} options is above the limit "
            f"of {MOST_CELLS:,} cells. Let units share option names, or write a .csv file."
        )

    def grid(values: NDArray, empty: float = np.nan) -> NDArray:
        cells = np.full(shape + values.shape[1:], empty, values.dtype)
        cells[table.unit_of, table.option_of] = values
        return cells

    with netcdf.create(path, CONTENT) as file:
        netcdf.put_labels(file, "unit", table.units)
        netcdf.put_labels(file, "option", table.options)
        if table.years:
            netcdf.put(file, "year", ["year"], np.array(table.years, np.int32))
        netcdf.put(file, "area_ha", ["unit"], table.area_ha.astype(float), units="ha")
        allowed = grid(np.ones(len(table.cost), np.int8), 0)
        netcdf.put(file, "allowed", GRID, allowed, long_name="1 where the unit may take the option")
        netcdf.put(file, "cost", GRID, grid(table.cost.astype(float)), units="currency/yr")

        def put(pattern: str, arrays: dict[str, NDArray], unit: str = "") -> dict[str, str]:
            legal = netcdf.variable_names(map(pattern.format, arrays), [*RESERVED, *file.variables])
            variables = dict(zip(arrays, legal.values(), strict=True))
            for name, values in arrays.items():
                own = table.metric_units.get(name)
                dimensions = (*GRID, "year")[: values.ndim + 1]
                units = unit or (f"{own}/yr" if own else "")
                netcdf.put(file, variables[name], dimensions, grid(values * 1.0), units=units)
            return variables

        variables = {
            "metrics": put("{}", table.metrics),
            "yearly": put("{}_yearly", table.yearly),
            "practice_cost": put("{}_cost", table.practice_cost, "currency/yr"),
            "practice_area_ha": put("{}_area_ha", table.practice_area_ha, "ha"),
        }
        shares = {name: efficiency(table, name).astype(np.float32) for name in table.metrics}
        put("{}_efficiency", shares, "1")
        netcdf.put_json(
            file,
            fields=variables,
            metric_units=table.metric_units,
            benefits=table.benefits,
            levels=table.levels,
            sizable=table.sizable,
            members=table.members,
            provenance=table.provenance,
        )


def read_netcdf(path: Path | str) -> BmpTable:
    with netcdf.opened(path, CONTENT) as file:
        units, options = netcdf.get_labels(file, "unit"), netcdf.get_labels(file, "option")
        allowed = file["allowed"][:] == 1
        if options[0] != BASELINE or not allowed[:, 0].all():
            raise ValueError(f"a unit lacks the option '{BASELINE}'")
        unit_of, option_of = np.nonzero(allowed)

        def pairs(variable: str) -> Floats:
            file[variable].set_var_chunk_cache(size=1 << 20)
            values = np.asarray(file[variable][:][allowed], float)
            if not np.isfinite(values).all():
                pair = np.argwhere(~np.isfinite(values))[0, 0]
                place = f"unit '{units[unit_of[pair]]}', option '{options[option_of[pair]]}'"
                raise ValueError(f"{variable} is not a number at {place}")
            return values

        arrays = {
            field: {name: pairs(variable) for name, variable in variables.items()}
            for field, variables in netcdf.get_json(file, "fields").items()
        }
        return BmpTable(
            units=units,
            options=options,
            area_ha=file["area_ha"][:],
            unit_of=unit_of,
            option_of=option_of,
            cost=pairs("cost"),
            metrics=arrays["metrics"],
            metric_units=netcdf.get_json(file, "metric_units"),
            benefits=tuple(netcdf.get_json(file, "benefits")),
            levels=netcdf.get_json(file, "levels"),
            sizable=tuple(netcdf.get_json(file, "sizable")),
            practice_cost=arrays["practice_cost"],
            practice_area_ha=arrays["practice_area_ha"],
            years=tuple(file["year"][:].tolist()) if "year" in file.variables else (),
            yearly=arrays["yearly"],
            members={unit: tuple(hrus) for unit, hrus in netcdf.get_json(file, "members").items()},
            provenance=netcdf.get_json(file, "provenance"),
        )
