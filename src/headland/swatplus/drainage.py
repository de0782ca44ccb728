"""The channels above an outlet, and what enters each of them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from headland.errors import HeadlandError
from headland.swatplus.network import Node, read_network
from headland.swatplus.project import Project

_MOST_STEPS = 200


@dataclass
class Inflows:
    """Shares of the outflow of other objects, by their index."""

    channels: dict[int, float] = field(default_factory=dict)  # straight from a channel
    impounded: dict[int, float] = field(default_factory=dict)  # from a channel, through a lake
    surface: dict[int, float] = field(default_factory=dict)  # from an HRU
    groundwater: dict[int, float] = field(default_factory=dict)  # from an HRU, through an aquifer


def trace_drainage(project: Project, outlet: int) -> dict[int, Inflows]:
    """By channel index, upstream first, ending with the outlet, which is an object number."""
    network = read_network(project)
    inflows: dict[int, Inflows] = defaultdict(Inflows)

    def follow(source: Node, node: Node, share: float, passed: tuple[str, ...]) -> None:
        links = network.get(node, [])
        # Surface runoff stands for the paths that a routing unit may send apart.
        for link in (link for link in links if link.hydrograph in ("tot", "sur", "rhg")):
            kind, number = link.target
            if kind != "sdc" and len(passed) < _MOST_STEPS and share > 1e-6:
                follow(source, link.target, share * link.fraction, (*passed, kind))
            elif kind == "sdc":
                into = inflows[number - 1]
                if source[0] == "hru":
                    shares = into.groundwater if "aqu" in passed else into.surface
                else:
                    shares = into.impounded if passed else into.channels
                shares[source[1] - 1] = shares.get(source[1] - 1, 0) + share * link.fraction

    for source in network:
        if source[0] in ("hru", "sdc"):
            follow(source, source, 1.0, ())
    above: dict[int, list[int]] = {}
    waiting = [outlet - 1]
    while waiting:
        if (channel := waiting.pop()) not in above:
            above[channel] = [*inflows[channel].channels, *inflows[channel].impounded]
            waiting += above[channel]
    try:
        return {channel: inflows[channel] for channel in TopologicalSorter(above).static_order()}
    except CycleError as error:
        raise HeadlandError(
            f"{project.label('chandeg.con')}: the channels form a loop. Correct their links."
        ) from error


def draining_fields(drainage: Mapping[int, Inflows]) -> list[int]:
    """The indices of the HRUs whose runoff reaches these channels."""
    return sorted({hru for inflows in drainage.values() for hru in inflows.surface})
