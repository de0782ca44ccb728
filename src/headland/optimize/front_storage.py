"""`front.nc`, `front.csv` and `gap.csv`."""

from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd

from headland.bmptool import netcdf
from headland.optimize.front import Front
from headland.tabular import write_csv

CONTENT = "front"
RUN_CONTENT = "run of an optimiser"
GAP_FILE = "gap.csv"
OPTIONAL = {
    "toward": "the option that a size between two simulated levels leans to",
    "share": "how far a size lies from `choice` to `toward`",
    "bound": "the best second objective that any plan can have at this plan's first",
    "gap": "the plan's distance from `bound`, as a share",
}
RESERVED = ("plan", "unit", "option", "choice", *OPTIONAL)


def front_frame(front: Front) -> pd.DataFrame:
    """The columns of `front.csv`."""
    return pd.DataFrame({"plan": np.arange(len(front)), **front.values})


def save_front(front: Front, nc_path: Path | str, csv_path: Path | str | None = None) -> None:
    """With `csv_path`, a front that has a bound also gets `gap.csv` in the same folder."""
    with netcdf.create(nc_path, CONTENT) as file:
        put_front(file, front)
    if csv_path is None:
        return
    frame = front_frame(front)
    write_csv(frame, Path(csv_path))
    gap_path = Path(csv_path).with_name(GAP_FILE)
    if front.gap is None:
        gap_path.unlink(missing_ok=True)  # it would describe an earlier front
    else:
        proof = pd.DataFrame({"bound": front.bound, "gap": front.gap})
        write_csv(pd.concat([frame[["plan", *front.objectives]], proof], axis=1), gap_path)


def load_front(nc_path: Path | str) -> Front:
    """Reads a front, or the front of a saved run."""
    with netcdf.opened(nc_path, CONTENT, RUN_CONTENT) as file:
        return get_front(file)


def put_front(file: netCDF4.Dataset, front: Front) -> None:
    netcdf.put(file, "plan", ["plan"], np.arange(len(front), dtype=np.int32))
    netcdf.put_labels(file, "unit", front.units)
    netcdf.put_labels(file, "option", front.options)
    netcdf.put(file, "choice", ["plan", "unit"], front.choice, long_name="index into `option`")
    variables = netcdf.variable_names(front.values, [*RESERVED, *file.variables])
    for name, values in front.values.items():
        netcdf.put(file, variables[name], ["plan"], values)
    for name, meaning in OPTIONAL.items():
        if (array := getattr(front, name)) is not None:
            netcdf.put(file, name, ["plan", "unit"][: array.ndim], array, long_name=meaning)
    netcdf.put_json(
        file,
        fields=variables,
        objectives=front.objectives,
        maximize=front.maximize,
        provenance=front.provenance,
    )


def get_front(file: netCDF4.Dataset) -> Front:
    return Front(
        units=netcdf.get_labels(file, "unit"),
        options=netcdf.get_labels(file, "option"),
        choice=file["choice"][:],
        values={name: file[key][:] for name, key in netcdf.get_json(file, "fields").items()},
        objectives=tuple(netcdf.get_json(file, "objectives")),
        maximize=tuple(netcdf.get_json(file, "maximize")),
        provenance=netcdf.get_json(file, "provenance"),
        **{name: file[name][:] for name in OPTIONAL if name in file.variables},
    )
