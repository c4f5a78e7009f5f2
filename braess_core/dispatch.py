"""Who generates and who is served, island by island. Shared by every model that moves power."""

from dataclasses import dataclass, replace

import numpy as np

from .arrays import Bools, Floats, Ints
from .laplacian import Laplacian, outflow
from .network import Network
from .topology import islands

_NEGLIGIBLE = 1e-12


@dataclass(frozen=True)
class Dispatch:
    """Balanced powers, by node. Where several slacks share an island, the flows decide their shares."""

    island: Ints
    reference: Bools  # holds its angle and takes what is left over; every island has at least one
    generation: Floats
    demand_share: Floats  # the factor on each node's demand
    shunt_share: Floats
    dark: Bools

    def injection(self, network: Network) -> Floats:
        """Net real power at 1 per unit voltage."""
        nodes = network.nodes
        return self.generation - nodes.demand * self.demand_share - nodes.shunt_conductance * self.shunt_share

    def served(self, network: Network, lost: Bools | None = None) -> float | None:
        """The share of demand that is met, leaving out the `lost` nodes. None without any demand."""
        wanted = np.maximum(network.nodes.demand, 0)
        met = wanted * self.demand_share * (1 if lost is None else ~lost)
        return float(met.sum() / wanted.sum()) if wanted.any() else None


def _whole_islands(network: Network, island: Ints, count: int) -> Bools:
    """Which islands have a slack and have lost no part since before the edits."""
    nodes = network.nodes
    whole = np.bincount(island[nodes.slack], minlength=count) > 0
    known = nodes.home_island >= 0
    if count > 1 and known.any():
        home, now = nodes.home_island[known], island[known]
        one_part = np.empty(home.max() + 1, dtype=np.int64)
        one_part[home] = now
        whole[now[np.isin(home, home[one_part[home] != now])]] = False
    return whole


def _references(network: Network, island: Ints, whole: Bools) -> Bools:
    """A whole island's slacks; elsewhere one node: a slack, or the largest generator, ties going by id."""
    nodes = network.nodes
    reference = nodes.slack & whole[island]
    rest = np.flatnonzero(~whole[island])
    if len(rest):
        rank = np.where(nodes.slack, np.inf, nodes.generation)[rest]
        best = np.full(len(whole), -np.inf)
        np.maximum.at(best, island[rest], rank)
        tied = rest[rank == best[island[rest]]]
        # Shorter ids first, so that 9 comes before 10.
        ids = nodes.id[tied].astype(str)
        tied = tied[np.lexsort((ids, np.char.str_len(ids)))]
        reference[tied[np.unique(island[tied], return_index=True)[1]]] = True
    return reference


def dispatch(network: Network) -> Dispatch:
    """A whole island's slack takes the imbalance. Any other scales its larger side down to the smaller."""
    nodes = network.nodes
    island = islands(network)
    count = int(island.max()) + 1
    whole = _whole_islands(network, island, count)
    reference = _references(network, island, whole)
    parts = np.array([nodes.generation, -nodes.demand, -nodes.shunt_conductance])
    supply = np.bincount(island, np.maximum(parts, 0).sum(axis=0), count)
    need = np.bincount(island, np.maximum(-parts, 0).sum(axis=0), count)
    dark = ~whole & (supply <= _NEGLIGIBLE * need)
    with np.errstate(divide="ignore", invalid="ignore"):
        supply_share = np.where(whole | (supply <= need), ~dark, need / supply)[island]
        need_share = np.where(whole | (need <= supply), ~dark, supply / need)[island]
    generation_share, demand_share, shunt_share = np.where(parts > 0, supply_share, need_share)
    shortfall = (need - supply) * whole / np.bincount(island[reference], minlength=count)
    generation = nodes.generation * generation_share + shortfall[island] * reference
    return Dispatch(island, reference, generation, demand_share, shunt_share, dark[island])


def link_weights(network: Network) -> Floats:
    """Power per radian on each link."""
    return network.links.strength * (network.base_power or 1.0)


def linear_flow(network: Network, plan: Dispatch, laplacian: Laplacian | None = None) -> tuple[Floats, Floats]:
    """The angles and flows of the linear model: F = K (angle_source - angle_target - shift)."""
    links, weight = network.links, link_weights(network)
    shift = links.shift * ~plan.dark[links.source]
    held = np.where(plan.reference, network.nodes.angle, 0.0)
    injection = plan.injection(network)
    if shift.any() or held.any():
        injection = injection - outflow(network, weight * (held[links.source] - held[links.target] - shift))
    angle = held + (laplacian or Laplacian(network, weight, plan.reference)).solve(injection)
    return angle, weight * (angle[links.source] - angle[links.target] - shift)


def balanced_injection(network: Network, plan: Dispatch) -> Floats:
    """Each node's net power, with the shares of several slacks in one island worked out."""
    if plan.reference.sum() == plan.island.max() + 1:
        return plan.injection(network)
    return outflow(network, linear_flow(network, plan)[1])


def settled(network: Network) -> Network:
    """The network with each slack's output written in and its islands noted, as the state before any edit."""
    fresh = replace(network, nodes=network.nodes.with_columns(home_island=-1))
    nodes, plan = fresh.nodes, dispatch(fresh)
    output = balanced_injection(fresh, plan) + nodes.demand + nodes.shunt_conductance
    generation = np.where(nodes.slack, output, nodes.generation)
    return replace(network, nodes=nodes.with_columns(generation=generation, home_island=plan.island))
