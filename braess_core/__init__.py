"""Braess' paradox in supply networks. What is exported here is the public Python interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .cascading import Cascade, cascade
from .catalogue import open_network
from .comparison import Comparison, compare
from .edits import AddLink, AddNode, DeleteNode, RemoveLink, SetLimit, SetPower, SetStrength, UpgradeLink
from .errors import BraessError
from .network import Network
from .scenario import Scenario
from .swinging import Swing, swing

if TYPE_CHECKING:
    from .formats import (
        from_networkx,
        from_pandapower,
        read_network,
        read_scenario,
        to_networkx,
        write_network,
        write_scenario,
    )
    from .scanning import cascade_damage, explain, margin_curve, remedies, scan
    from .studies import study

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
    "cascade_damage",
    "compare",
    "explain",
    "from_networkx",
    "from_pandapower",
    "margin_curve",
    "open_network",
    "read_network",
    "read_scenario",
    "remedies",
    "scan",
    "study",
    "swing",
    "to_networkx",
    "write_network",
    "write_scenario",
]

# These are imported when first used, which keeps a plain solve quick to start.
_PACKAGE_OF = {"study": "studies"} | dict.fromkeys(
    ("cascade_damage", "explain", "margin_curve", "remedies", "scan"), "scanning"
)


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_PACKAGE_OF.get(name, 'formats')}", __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
