"""A pandapower net as a network."""

import copy
import json
import logging
import warnings
from typing import Any

import numpy as np

from ..arrays import Floats
from ..network import Links, Network, Nodes, link_ids

NO_RATING = 9_900  # MVA; grid files write this much or more, or 0, for "no limit"


def _case(net: Any) -> Any:
    from pandapower.converter.pypower import to_ppc

    # Its warnings concern optimal power flow, which is not run here.
    logger = logging.getLogger("pandapower")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return to_ppc(net, init="flat", calculate_voltage_angles=True, mode="pf")
    finally:
        logger.setLevel(level)


def _positions(net: Any) -> Floats:
    points = [json.loads(geo)["coordinates"] if isinstance(geo, str) else (np.nan, np.nan) for geo in net.bus.geo]
    return np.array(points, dtype=float)


def from_pandapower(net: Any) -> Network:
    net = copy.deepcopy(net)
    case = _case(net)
    bus, branch, gen = case["bus"].real, case["branch"].real, case["gen"].real
    names = [str(name) for name in net.bus.name]
    at = gen[:, 0].astype(np.int64)
    voltage = np.full(len(bus), np.nan)
    voltage[at] = gen[:, 5]
    x, y = _positions(net).T
    nodes = Nodes.of(
        names,
        generation=np.bincount(at, gen[:, 1], len(bus)),
        demand=bus[:, 2],
        reactive_demand=bus[:, 3],
        slack=bus[:, 1] == 3,
        voltage=voltage,
        angle=np.radians(bus[:, 8]) * (bus[:, 1] == 3),
        shunt_conductance=bus[:, 4],
        shunt_susceptance=bus[:, 5],
        base_kv=bus[:, 9],
        x=x,
        y=y,
    )
    source, target = branch[:, :2].astype(np.int64).T
    tap = np.where(branch[:, 8] == 0, 1.0, branch[:, 8])
    links = Links.of(
        link_ids(zip(nodes.id[source], nodes.id[target], strict=True)),
        source=source,
        target=target,
        strength=1 / (branch[:, 3] * tap),
        limit=np.where((branch[:, 5] > 0) & (branch[:, 5] < NO_RATING - 1e-6), branch[:, 5], np.inf),
        resistance=branch[:, 2],
        charging=branch[:, 4],
        conductance=np.real(case.get("branch_g", 0.0)),
        tap=tap,
        shift=np.radians(branch[:, 9]),
    )
    return Network(
        nodes=nodes, links=links, base_power=float(case["baseMVA"]), defaults={"limits": "tolerance"}
    ).checked()
