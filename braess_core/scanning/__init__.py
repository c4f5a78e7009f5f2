"""Finding Braess links, explaining them, and curing them."""

from .damage import Damage, cascade_damage
from .result import Candidate, Scan
from .search import scan, scan_seconds

__all__ = ["Candidate", "Damage", "Scan", "cascade_damage", "scan", "scan_seconds"]
