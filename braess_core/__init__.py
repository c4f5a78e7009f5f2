"""Braess' paradox in supply networks. What is exported here is the public Python interface."""

from .cascading import Cascade, cascade
from .catalogue import open_network
from .comparison import Comparison, compare
from .edits import AddLink, AddNode, DeleteNode, RemoveLink, SetLimit, SetPower, SetStrength, UpgradeLink
from .errors import BraessError
from .network import Network
from .scenario import Scenario
from .swinging import Swing, swing

__all__ = [
    "AddLink",
    "AddNode",
    "BraessError",
    "Cascade",
    "Comparison",
    "DeleteNode",
    "Network",
    "RemoveLink",
    "Scenario",
    "SetLimit",
    "SetPower",
    "SetStrength",
    "Swing",
    "UpgradeLink",
    "cascade",
    "compare",
    "open_network",
    "swing",
]
