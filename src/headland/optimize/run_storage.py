"""A run of an optimiser as a netCDF file: its front, history and snapshots."""

from pathlib import Path

import numpy as np

from headland.bmptool import netcdf
from headland.optimize.front_storage import RUN_CONTENT, get_front, put_front
from headland.optimize.run import HISTORY, Run

_SUMMARY = (
    "algorithm",
    "seed",
    "generations",
    "evaluations",
    "stopped_by",
    "seeds",
    "surviving_share",
)


def save_run(run: Run, path: Path | str) -> None:
    """The front as in `front.nc`, with the run's records in the group `run`."""
    with netcdf.create(path, RUN_CONTENT) as file:
        put_front(file, run.front)
        group = file.createGroup("run")
        netcdf.put_json(group, summary={name: getattr(run, name) for name in _SUMMARY})
        for name, values in run.history.items():
            netcdf.put(group, name, ["record"], values)
        points = [np.column_stack(list(values.values())) for values in run.snapshots.values()]
        generations = np.repeat(list(run.snapshots), [len(block) for block in points])
        netcdf.put(group, "snapshot_generation", ["point"], generations)
        netcdf.put(group, "snapshot", ["point", "objective"], np.concatenate(points))


def load_run(path: Path | str) -> Run:
    with netcdf.opened(path, RUN_CONTENT) as file:
        front, group = get_front(file), file["run"]
        generations, points = group["snapshot_generation"][:], group["snapshot"][:]
        snapshots = {
            generation: dict(
                zip(front.objectives, points[generations == generation].T, strict=True)
            )
            for generation in np.unique(generations).tolist()
        }
        history = {name: group[name][:] for name in HISTORY}
        return Run(front, history=history, snapshots=snapshots, **netcdf.get_json(group, "summary"))
