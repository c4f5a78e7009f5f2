"""The swing equation in time: Dormand-Prince 5(4) with adaptive steps, stopping where a link trips."""

import numpy as np

from ..arrays import Floats, Ints
from . import inner, kernel

REACHED_END, TRIPPED, SETTLED, PAUSED = 0, 1, 2, 3
_AT_REST = 1e-5

# Dormand and Prince, J. Comput. Appl. Math. 6, 19 (1980). The last row gives the new state.
_STAGES = np.array(
    [
        [1 / 5, 0, 0, 0, 0, 0],
        [3 / 40, 9 / 40, 0, 0, 0, 0],
        [44 / 45, -56 / 15, 32 / 9, 0, 0, 0],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
    ]
)
_ERROR = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])

System = tuple[Ints, Ints, Floats, Floats, Floats, float]


@inner
def _derivative(system: System, state: Floats, rate: Floats) -> None:
    """A state is all phases followed by all frequencies."""
    source, target, strength, shift, power, damping = system
    size = len(power)
    for node in range(size):
        rate[node] = state[size + node]
        rate[size + node] = power[node] - damping * state[size + node]
    for link in range(len(source)):
        flow = strength[link] * np.sin(state[source[link]] - state[target[link]] - shift[link])
        rate[size + source[link]] -= flow
        rate[size + target[link]] += flow


@inner
def _step(system: System, state: Floats, step: float, rates: Floats, new: Floats) -> None:
    for stage in range(6):
        for index in range(len(state)):
            new[index] = state[index]
        for earlier in range(stage + 1):
            weight = step * _STAGES[stage, earlier]
            for index in range(len(state)):
                new[index] += weight * rates[earlier, index]
        _derivative(system, new, rates[stage + 1])


@inner
def _hermite(first: float, first_slope: float, last: float, last_slope: float, share: float) -> float:
    rise = last - first
    bend = (1 - share) * (first_slope - rise) - share * (last_slope - rise)
    return first + share * rise + share * (1 - share) * bend


@inner
def _first_trip(system: System, trip_angle: Floats, state: Floats, new: Floats, step: float) -> float:
    """The share of this step after which a link first reaches its trip angle, or 2 if none does."""
    source, target, _, shift, power, _ = system
    size, earliest = len(power), 2.0
    for link in range(len(source)):
        i, j = source[link], target[link]
        first, last = state[i] - state[j] - shift[link], new[i] - new[j] - shift[link]
        first_slope, last_slope = (
            step * (state[size + i] - state[size + j]),
            step * (new[size + i] - new[size + j]),
        )
        # An angle can also touch its limit and turn back within the step.
        high = first_slope / (first_slope - last_slope) if first_slope * last_slope < 0 else 1.0
        if abs(_hermite(first, first_slope, last, last_slope, high)) < trip_angle[link]:
            high = 1.0
            if abs(last) < trip_angle[link]:
                continue
        low = 0.0
        for _ in range(45):
            middle = 0.5 * (low + high)
            if abs(_hermite(first, first_slope, last, last_slope, middle)) < trip_angle[link]:
                low = middle
            else:
                high = middle
        earliest = min(earliest, high)
    return earliest


@inner
def _has_settled(system: System, rate: Floats) -> bool:
    """Linked nodes move as one, though an island as a whole may drift."""
    source, target, _, _, power, _ = system
    for link in range(len(source)):
        for part in (0, len(power)):
            if abs(rate[part + source[link]] - rate[part + target[link]]) > _AT_REST:
                return False
    return True


@kernel
def integrate(
    source: Ints,
    target: Ints,
    strength: Floats,
    shift: Floats,
    power: Floats,
    damping: float,
    trip_angle: Floats,
    initial: Floats,
    time: float,
    end: float,
    sample_times: Floats,
    tolerance: float,
    most_steps: int,
) -> tuple[int, float, Floats, Floats]:
    """Integrate from `time` to `end`. With an empty `trip_angle` nothing trips.

    Returns why it stopped, when, the state then, and the states at the `sample_times` that it passed.
    """
    system = (source, target, strength, shift, power, damping)
    state, new = initial.copy(), initial.copy()
    rates = np.empty((7, len(state)))
    samples = np.empty((len(sample_times), len(state)))
    sampled, step = 0, 1e-4
    _derivative(system, state, rates[0])
    for _ in range(most_steps):
        step = min(step, end - time)
        _step(system, state, step, rates, new)
        error = 0.0
        for index in range(len(state)):
            deviation = 0.0
            for stage in range(7):
                deviation += _ERROR[stage] * rates[stage, index]
            error += deviation * deviation
        error = step * np.sqrt(error / len(state)) / tolerance
        if not error <= 1.0:
            step *= max(0.2, 0.9 * error**-0.2) if error < np.inf else 0.2
            continue
        share = _first_trip(system, trip_angle, state, new, step) if len(trip_angle) else 2.0
        if share <= 1.0:
            for index in range(len(state)):
                new[index] = _hermite(state[index], step * rates[0, index], new[index], step * rates[6, index], share)
            return TRIPPED, time + share * step, new, samples[:sampled]
        while sampled < len(sample_times) and sample_times[sampled] <= time + step + 1e-12:
            share = (sample_times[sampled] - time) / step
            for index in range(len(state)):
                samples[sampled, index] = _hermite(
                    state[index], step * rates[0, index], new[index], step * rates[6, index], share
                )
            sampled += 1
        time += step
        state, new = new, state
        for index in range(len(state)):
            rates[0, index] = rates[6, index]
        if time >= end - 1e-12:
            return REACHED_END, end, state, samples[:sampled]
        if _has_settled(system, rates[0]):
            return SETTLED, time, state, samples[:sampled]
        step *= min(5.0, 0.9 * max(error, 1e-10) ** -0.2)
    return PAUSED, time, state, samples[:sampled]
