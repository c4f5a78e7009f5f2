"""The oscillators' stable locked state, followed from no power up to a target or to its loss."""

import numpy as np

from ..arrays import Bools, Floats, Ints
from . import inner, kernel
from .elimination import factor_laplacian, substitute

_LARGEST_TURN = 0.6  # radians per step on any link, so that the search stays on one branch
_PRECISION = 1e-9


@inner
def _widest(source: Ints, target: Ints, phase: Floats) -> float:
    widest = 0.0
    for link in range(len(source)):
        widest = max(widest, abs(phase[source[link]] - phase[target[link]]))
    return widest


@inner
def _lock(
    pattern: tuple[Ints, Ints, Ints, Ints],
    source: Ints,
    target: Ints,
    strength: Floats,
    shift: Floats,
    held: Bools,
    power: Floats,
    factor: float,
    phase: Floats,
) -> tuple[bool, Floats]:
    """Newton's method on `phase`, in place. Returns whether it locked stably, and d phase / d factor."""
    place, start, row, link_entry = pattern
    stiffness, mismatch = np.empty(len(source)), np.empty(len(phase))
    previous = 1.0
    for _ in range(30):
        for node in range(len(phase)):
            mismatch[node] = factor * power[node]
        for link in range(len(source)):
            angle = phase[source[link]] - phase[target[link]] - shift[link]
            flow = strength[link] * np.sin(angle)
            stiffness[link] = strength[link] * np.cos(angle)
            mismatch[source[link]] -= flow
            mismatch[target[link]] += flow
        lower, pivot = factor_laplacian(place, start, row, link_entry, source, target, stiffness, held)
        # The state is stable exactly when this Laplacian is positive definite.
        for value in pivot:
            if not value > 0.0:
                return False, phase
        step = substitute(place, start, row, lower, pivot, held, mismatch)
        turn = _widest(source, target, step)
        if not turn < previous and not turn < 1e-8:
            return False, phase
        previous = turn
        for node in range(len(phase)):
            phase[node] += step[node]
        if turn < 1e-8:
            return True, substitute(place, start, row, lower, pivot, held, power)
    return False, phase


@kernel
def follow_locked_state(
    place: Ints,
    start: Ints,
    row: Ints,
    link_entry: Ints,
    source: Ints,
    target: Ints,
    strength: Floats,
    shift: Floats,
    held: Bools,
    power: Floats,
    guess: Floats,
    factor: float,
    goal: float,
) -> tuple[float, Floats]:
    """Scale all powers from `factor`, where `guess` is near the locked state, towards `goal`.

    Returns the factor reached (`goal`, or the one at which the state is lost, or -1 if there was none
    to begin with) and the last locked phases.
    """
    pattern = (place, start, row, link_entry)
    phase = guess.copy()
    locked, slope = _lock(pattern, source, target, strength, shift, held, power, factor, phase)
    if not locked:
        return -1.0, phase
    rate = _widest(source, target, slope)
    if rate == 0.0:
        return goal, phase
    ceiling = fold = np.inf
    for _ in range(400):
        if factor >= goal or ceiling - factor < _PRECISION * factor:
            break
        if fold - factor < _PRECISION * factor:
            return min(fold, goal), phase
        step = min(_LARGEST_TURN / rate, 0.9 * (fold - factor), 0.5 * (ceiling - factor))
        attempt = min(factor + step, goal)
        trial = phase.copy()
        for node in range(len(phase)):
            trial[node] += (attempt - factor) * slope[node]
        locked, new_slope = _lock(pattern, source, target, strength, shift, held, power, attempt, trial)
        if not locked:
            ceiling = attempt
            continue
        new_rate = _widest(source, target, new_slope)
        # Near a fold the rate grows as 1 / sqrt(fold - factor), which tells where the fold is.
        growth = (new_rate / rate) ** 2 - 1.0
        fold = attempt + (attempt - factor) / growth if growth > 0.0 else np.inf
        if ceiling < fold < np.inf and ceiling - attempt < 0.01 * (fold - attempt) and step > 1e-4 * attempt:
            ceiling = np.inf  # that failure came from too long a step, not from the loss of the state
        factor, phase, slope, rate = attempt, trial, new_slope, new_rate
    return factor, phase
