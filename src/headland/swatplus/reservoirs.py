"""Ponds and wetlands as SWAT+ reservoir objects. docs/ponds.md explains the mapping.

A reservoir of 61.0.1 passes half of its sediment whatever its size and parameters. So a pond is
a chain of *cells*: one that holds the water and removes nutrients, then as many tiny ones as it
takes to reach the pond's trap efficiency. Part of the flow goes round the last cell.
"""

import re
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Literal, NamedTuple

from headland.errors import HeadlandError
from headland.swatplus.network import CONNECT_FILES, FIRST_LINK, Node, read_network
from headland.swatplus.outputs import CHANNEL_PARTS, read_output
from headland.swatplus.pond import (
    Pond,
    hydrology_row,
    nutrient_row,
    release_table,
    sediment_row,
    settling_cell,
)
from headland.swatplus.printing import Printing
from headland.swatplus.project import Project
from headland.swatplus.table import Row
from headland.swatplus.text import NULL, Lines, word

POND_PRINTING = Printing({"reservoir": ("aa",)})  # what `read_ponds` needs

_WATER_BODIES = ("sdc", "res", "cha", "out")
_INITIAL = "hl_pond"  # our row of initial.res, which marks our cells
_POND = 7  # past the engine's columns of reservoir.res: a cell's pond, and its share of the flow
_NEGLIGIBLE = 1e-3
_HEADERS = {
    "reservoir.con": "id name gis_id area lat lon elev res wst cst ovfl rule out_tot",
    "reservoir.res": "id name init hyd rel sed nut",
    "initial.res": "name org_min pest path hmet salt",
    "hydrology.res": "name yr_op mon_op area_ps vol_ps area_es vol_es k evap_co shp_co1 shp_co2",
    "sediment.res": "name sed_amt d50 carbon bd sed_stl stl_vel",
    "nutrients.res": "name mid_start mid_end mid_n_stl n_stl mid_p_stl p_stl chla_co secchi_co "
    "theta_n theta_p n_min_stl p_min_stl",
}


class PondSite(NamedTuple):
    source: Node
    name: str  # the source's
    drained_ha: float
    lat: float
    lon: float


class PondBalance(NamedTuple):
    """Means per year, but for storage. Inflow and outflow include what passes the cells by."""

    inflow_m3: float
    outflow_m3: float
    rain_m3: float
    evaporation_m3: float
    seepage_m3: float
    storage_m3: float  # at the end of the run
    loads_in: dict[str, float]  # sediment in t, nitrogen and phosphorus in kg
    loads_out: dict[str, float]


def pond_sites(project: Project, placement: Literal["ru", "sdc"]) -> list[PondSite]:
    """The routing units, or the channels, whose outflow a pond can take. Not the outlet."""
    drained_ha = _drained_ha(project)
    return [
        PondSite(source, row["name"], drained_ha[source], float(row["lat"]), float(row["lon"]))
        for number, row in enumerate(project.table(CONNECT_FILES[placement]).records(), 1)
        if (source := (placement, number)) in drained_ha
    ]


def add_ponds(project: Project, ponds: Sequence[Pond]) -> None:
    """Insert ponds. Those of one source stand in series, in order, below any it already has."""
    if not ponds:
        return
    drained_ha = _drained_ha(project)
    names = set(project.table("reservoir.con").names)
    for pond in ponds:
        if pond.source not in drained_ha:
            raise HeadlandError(
                "Pond '{}': {} {} is not a routing unit or channel that carries water from land "
                "to one channel or reservoir. Choose another site.".format(pond.name, *pond.source)
            )
        if not re.fullmatch(r"[A-Za-z][\w.+-]{0,15}", pond.name, re.ASCII):
            raise HeadlandError(
                f"'{pond.name}' cannot name a pond. Use up to 16 letters, digits and underscores, "
                "starting with a letter."
            )
        if pond.name in names:
            raise HeadlandError(f"Two reservoirs would be called '{pond.name}'. Rename the pond.")
        names.add(pond.name)
    _prepare(project)
    for pond in ponds:
        _insert(project, pond, drained_ha[pond.source])


def read_ponds(run_folder: Path) -> dict[str, PondBalance]:
    """Each pond's balance, from a run that printed `POND_PRINTING`."""
    rows = Project(run_folder).table("reservoir.res").rows
    cells: dict[str, list[tuple[int, float]]] = {}
    for index, row in enumerate(rows):
        if row[2] == _INITIAL:
            cells.setdefault(row[_POND], []).append((index, float(row[_POND + 1])))
    if not cells:
        return {}
    parts = {"water": ("flo",), **CHANNEL_PARTS}
    flows = [f"{part}_{way}" for way in ("in", "out") for ps in parts.values() for part in ps]
    stores = ("precip", "evap", "seep", "flo_stor")
    printed = read_output(run_folder, "reservoir_aa", [*stores, *flows], rows=len(rows))

    def passing(way: str, index: int, name: str) -> float:
        return float(sum(printed[f"{part}_{way}"][index] for part in parts[name]))

    balances = {}
    for pond, chain in cells.items():
        (first, first_share), (last, last_share) = chain[0], chain[-1]
        into = {name: passing("in", first, name) / first_share for name in parts}
        out = {
            name: passing("out", last, name) + passing("in", last, name) * (1 / last_share - 1)
            for name in parts
        }
        rain, evaporation, seepage, storage = (
            float(sum(printed[column][index] for index, _ in chain)) for column in stores
        )
        balances[pond] = PondBalance(
            into.pop("water"), out.pop("water"), rain, evaporation, seepage, storage, into, out
        )
    return balances


def _cell_numbers(project: Project) -> set[Node]:
    starts = project.table("reservoir.res").column("init")
    return {("res", number) for number, start in enumerate(starts, 1) if start == _INITIAL}


def _drained_ha(project: Project) -> dict[Node, float]:
    """For each possible source, the land whose runoff it sends on to a water body."""
    network = read_network(project)
    cells = _cell_numbers(project)
    runoff = {
        node: [link for link in links if link.hydrograph in ("tot", "sur")]
        for node, links in network.items()
    }
    targets = {node: [link.target for link in links] for node, links in runoff.items()}
    try:
        order = list(TopologicalSorter(targets).static_order())
    except CycleError as error:
        loop = " > ".join(f"{kind} {number}" for kind, number in reversed(error.args[1]))
        raise HeadlandError(
            f"In {project.folder}, water runs in a circle: {loop}. Correct the connect files."
        ) from error
    carried_ha = dict.fromkeys(order, 0.0)
    for number, area in enumerate(project.table("hru.con").column("area"), 1):
        carried_ha["hru", number] = float(area)
    drained_ha = {}
    for node in reversed(order):
        links = runoff.get(node, [])
        for link in links:
            carried_ha[link.target] += carried_ha[node] * link.fraction
        area_ha = carried_ha[node] * sum(k.fraction for k in links if k.target[0] in _WATER_BODIES)
        targeted = {link.target for link in network.get(node, ()) if link.hydrograph != "rhg"}
        receivers = [target for target in targeted - cells if target[0] in _WATER_BODIES]
        if node[0] in ("ru", "sdc") and area_ha > 0 and len(receivers) <= 1:
            drained_ha[node] = area_ha
    return drained_ha


def _prepare(project: Project) -> None:
    """Ready the tables for a first cell, and confine the user's calibration to their own."""
    if _cell_numbers(project):
        return
    own = len(project.table("reservoir.con").rows)
    numbers = [str(number) for number in range(1, own + 1)]
    listed = project.table("reservoir.res").column("id")
    if not numbers == listed == project.table("reservoir.con").column("props"):
        raise HeadlandError(
            f"{project.label('reservoir.res')} must list the reservoirs of reservoir.con in their "
            "order, or SWAT+ mixes them up. Write both again with SWAT+ Editor."
        )
    for kind, header in _HEADERS.items():
        if not project.table(kind).rows:
            project.table(kind).header = header.split()
    # Any row but the first of these two files draws a false "not found" from the engine.
    water = project.table("om_water.ini").names[0]
    pesticide = Lines(project.label("pest_water.ini"), project.text("pest_water.ini"))
    pesticide.header()
    project.table("initial.res").append(
        [_INITIAL, water, *(pesticide.header() or [NULL])[:1], *[NULL] * 3]
    )
    # A cell's row of sediment.res must stand at its own number.
    sediment = project.table("sediment.res")
    for number in range(len(sediment.rows) + 1, own + 1):
        sediment.append([f"hl_unused{number}", *sediment_row(1.0)])

    types = {row["name"]: row["obj_typ"] for row in project.table("cal_parms.cal").records()}
    counts = {"res": own, "rdt": len(project.decision_tables("res_rel.dtl").by_name)}
    kept = []
    for change in project.calibration().changes:
        count = counts.get(types.get(change.parameter, ""))
        if count is None:
            kept.append(change)
        elif objects := tuple(n for n in change.objects or range(1, count + 1) if n <= count):
            kept.append(change._replace(objects=objects))
    project.calibration().changes = kept


def _insert(project: Project, pond: Pond, drained_ha: float) -> None:
    connections = project.table("reservoir.con")
    source = project.table(CONNECT_FILES[pond.source[0]]).rows[pond.source[1] - 1]
    ends, receiver = _detach(project, source)
    passing = 1 - pond.trap_efficiency(drained_ha)
    cell, first = pond, True
    while first or passing < 1 - _NEGLIGIBLE:
        # A cell halves what it takes in, so taking `share` of the flow passes 1 - share / 2.
        share = min(1.0, 2 * (1 - passing))
        passing /= 1 - share / 2
        number = len(connections.rows) + 1
        if not first:
            cell = settling_cell(f"hl_cell{number}", pond.source, drained_ha)
        connections.append(
            [number, cell.name, 0, cell.area_ha, *source[4:7], number, source[8], 0, 0, 0, 0]
        )
        _describe(project, number, cell, first)
        project.table("reservoir.res").rows[-1] += [pond.name, word(share)]
        for row, hydrograph, fraction in ends:
            _link(row, ("res", number), hydrograph, fraction * share)
        ends = [(row, kind, fraction * (1 - share)) for row, kind, fraction in ends if share < 1]
        ends.append((connections.rows[-1], "tot", 1.0))
        first = False
    for row, hydrograph, fraction in ends:
        _link(row, receiver, hydrograph, fraction)


def _describe(project: Project, number: int, cell: Pond, holds_water: bool) -> None:
    name = f"hl_cell{number}"
    project.table("reservoir.res").append([number, cell.name, _INITIAL, *[name] * 4])
    project.table("hydrology.res").append([name, *hydrology_row(cell)])
    project.table("nutrients.res").append([name, *nutrient_row(cell)])
    sediment = [name, *sediment_row(0.8 if holds_water else 0.5)]
    project.table("sediment.res").rows.insert(number - 1, [word(value) for value in sediment])
    project.decision_tables("res_rel.dtl").by_name[name] = release_table(cell)
    counts = project.table("object.cnt")
    for position in map(counts.position, ("obj", "res")):
        counts.rows[0][position] = str(int(counts.rows[0][position]) + 1)


def _detach(project: Project, source: Row) -> tuple[list[tuple[Row, str, float]], Node]:
    """Cut the links from a source and its ponds to their water body; return them and that body."""
    cells = _cell_numbers(project)
    rows, ends, receivers = [source], [], []
    for row in rows:
        links = [row[FIRST_LINK + 4 * i :][:4] for i in range(int(row[FIRST_LINK - 1]))]
        row[FIRST_LINK - 1 :] = ["0"]
        for kind, number, hydrograph, fraction in links:
            target = (kind, int(float(number)))
            if target in cells:
                below = project.table("reservoir.con").rows[target[1] - 1]
                if below not in rows:
                    rows.append(below)
            elif kind in _WATER_BODIES and hydrograph != "rhg":
                ends.append((row, hydrograph, float(fraction)))
                receivers.append(target)
                continue
            _link(row, target, hydrograph, float(fraction))
    return ends, receivers[0]


def _link(row: Row, target: Node, hydrograph: str, fraction: float) -> None:
    row[FIRST_LINK - 1] = str(int(row[FIRST_LINK - 1]) + 1)
    row += map(word, (*target, hydrograph, fraction))
