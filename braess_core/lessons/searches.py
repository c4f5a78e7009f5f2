"""Edits that the solver picks for a lesson."""

from collections.abc import Callable

import numpy as np

from ..comparison import compare
from ..edits import Edit, RemoveLink
from ..errors import BraessError
from ..network import Network
from ..scenario import Scenario


def removal_of(network: Network, row: int) -> RemoveLink:
    links, ids = network.links, network.nodes.id
    return RemoveLink(ids[links.source[row]], ids[links.target[row]], links.id[row])


def removal_gains(scenario: Scenario) -> tuple[tuple[Edit, float], ...]:
    raise BraessError("Scans are not available.")


def worst_addition(scenario: Scenario, local: bool) -> list[Edit]:
    raise BraessError("Scans are not available.")


def _overloaded_links(scenario: Scenario) -> list[Edit]:
    result = compare(scenario)
    if not result.overloaded.any():
        raise BraessError("No link is overloaded here, so there is none to remove.")
    return [removal_of(result.network, row) for row in np.flatnonzero(result.overloaded).tolist()]


FINDERS: dict[str, Callable[[Scenario], list[Edit]]] = {"overloaded_links": _overloaded_links}
