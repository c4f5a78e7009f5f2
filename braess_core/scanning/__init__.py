"""Finding Braess links, explaining them, and curing them."""

from .curing import Remedies, Remedy, remedies
from .damage import Damage, cascade_damage
from .explanation import Explanation, explain
from .result import Candidate, Scan
from .search import scan, scan_seconds
from .strengths import MarginCurve, margin_curve
from .warming import warm_up

__all__ = [
    "Candidate",
    "Damage",
    "Explanation",
    "MarginCurve",
    "Remedies",
    "Remedy",
    "Scan",
    "cascade_damage",
    "explain",
    "margin_curve",
    "remedies",
    "scan",
    "scan_seconds",
    "warm_up",
]
