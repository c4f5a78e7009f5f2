"""Compiling ahead of the first click."""

from ..catalogue import open_network
from ..edits import AddLink
from ..scenario import Scenario
from .explanation import explain
from .search import scan


def warm_up() -> None:
    """Compile the kernels of this package, or load them from the cache, by running each on a tiny input."""
    ring = open_network("ring", n=16)  # just large enough to be scanned in tiles
    scan(Scenario(ring), by="load")
    small = open_network("paper-8")
    for model in ("flow", "messaging"):
        scan(Scenario(small, model=model), by="damage", hops=2)
    explain(Scenario(small, [AddLink("2", "4")], model="messaging"))
