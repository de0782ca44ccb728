"""What a SWAT+ run says at the gauges."""

import zipfile
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from headland.files import atomic_path, json_sha256
from headland.swatplus.network import Node, read_network
from headland.swatplus.outputs import read_channel_days, read_output
from headland.swatplus.period import read_period
from headland.swatplus.pesticide import simulated_pesticides
from headland.swatplus.printing import Printing
from headland.swatplus.project import Project
from headland.swatplus.runner import Runner

# Raise it when what is stored of a run changes.
_CACHE_VERSION = 1
_PESTICIDE_PATHS = ("sed_kg/ha", "surq_kg/ha", "latq_kg/ha", "tileq_kg/ha")


class Quantity(NamedTuple):
    channel: int
    variable: str
    pesticide: str | None = None


Simulated = dict[Quantity, pd.Series]


@dataclass(frozen=True)
class Simulator:
    """Flow in m3/s and loads in t or kg by day; pesticide in kg by year. Safe between threads."""

    runner: Runner
    quantities: Sequence[Quantity]
    cache_dir: Path | None = None

    def __call__(self, project: Project, label: str) -> Simulated:
        if self.cache_dir is None:
            return self._run(project, label)
        key = [_CACHE_VERSION, project.digest(), self.runner.engine.sha256, self.quantities]
        path = self.cache_dir / f"{json_sha256(key)[:32]}.npz"
        # A missing or damaged entry is simply run again.
        with (
            suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile),
            path.open("rb") as stream,
            np.load(stream) as stored,
        ):
            return {
                quantity: pd.Series(stored[f"values_{i}"], pd.DatetimeIndex(stored[f"dates_{i}"]))
                for i, quantity in enumerate(self.quantities)
            }
        simulated = self._run(project, label)
        arrays: dict[str, Any] = {}
        for i, quantity in enumerate(self.quantities):
            series = simulated[quantity]
            arrays |= {f"values_{i}": series.to_numpy(), f"dates_{i}": series.index.to_numpy()}
        with atomic_path(path) as partial:
            np.savez_compressed(partial, **arrays)
        return simulated

    def _run(self, project: Project, label: str) -> Simulated:
        period = read_period(project)
        pesticides = [q for q in self.quantities if q.variable == "pesticide"]
        channels = tuple(dict.fromkeys(q.channel for q in self.quantities))
        printing = Printing({"pest": ("yr",)} if pesticides else {}, channels)
        with self.runner.run(project, label, printing) as folder:
            days = {number: read_channel_days(folder, number, period) for number in channels}
            return {
                q: _pesticide_kg(folder, project, q)
                if q in pesticides
                else pd.Series(
                    days[q.channel][q.variable], pd.DatetimeIndex(days[q.channel]["date"])
                )
                for q in self.quantities
            }


def upstream_hrus(project: Project, channel: int) -> list[int]:
    """The numbers of the HRUs whose runoff reaches a channel."""
    sources: dict[Node, list[Node]] = defaultdict(list)
    for node, links in read_network(project).items():
        for link in links:
            if link.hydrograph != "rhg" and link.fraction > 0:
                sources[link.target].append(node)
    reached: set[Node] = set()
    waiting = [("sdc", channel)]
    while waiting:
        fresh = set(sources[waiting.pop()]) - reached
        reached |= fresh
        waiting += fresh
    return sorted(number for kind, number in reached if kind == "hru")


def _pesticide_kg(folder: Path, project: Project, quantity: Quantity) -> pd.Series:
    """What leaves the fields upstream. The engine's channels lose or invent pesticide."""
    years, names = read_period(project).years, simulated_pesticides(project)
    area_ha = np.array(project.table("hru.con").column("area"), dtype=float)
    shape = (len(years), len(area_ha), len(names))
    paths = read_output(folder, "hru_pest_yr", _PESTICIDE_PATHS, int(np.prod(shape)))
    kg_ha = np.sum([*paths.values()], axis=0).reshape(shape)
    kg_ha = (
        kg_ha[:, :, names.index(quantity.pesticide)] if quantity.pesticide else kg_ha.sum(axis=2)
    )
    rows = np.array(upstream_hrus(project, quantity.channel), dtype=int) - 1
    return pd.Series(
        kg_ha[:, rows] @ area_ha[rows], pd.DatetimeIndex([f"{y}-01-01" for y in years])
    )
