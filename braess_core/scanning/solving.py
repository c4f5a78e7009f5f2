"""Rating candidates one full solve at a time, which works in any model."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from ..change import Change
from ..errors import BraessError
from ..models import Oscillator
from .gauge import OUTCOMES, UNDETERMINED, Gauge, Rated
from .situation import Batch, Situation

Result = TypeVar("Result")


def unless_undetermined(situation: Situation, solve: Callable[[], Result]) -> Result | None:
    """None if the edit makes a series capacitor cancel the reactance around its loop."""
    try:
        return solve()
    except BraessError:
        if isinstance(situation.model, Oscillator) or (situation.network.links.strength > 0).all():
            raise
        return None


def _solve_one(situation: Situation, gauge: Gauge, batch: Batch) -> Rated:
    change = Change(situation.change.before, [*situation.change.edits, situation.edit(batch, 0)])
    state = unless_undetermined(situation, lambda: situation.model.solve(change.after))
    if state is None or state.status != "ok":
        return Rated.blank(batch, UNDETERMINED if state is None else OUTCOMES.index(state.status))
    load = np.nan_to_num(change.from_after(state.load))
    return gauge.rate(batch, load[None, situation.link_row], load[change.edit_rows[-1:]])


def solve_each(situation: Situation, gauge: Gauge, batch: Batch) -> Rated:
    return Rated.joined([_solve_one(situation, gauge, one) for one in batch.pieces(1)])
