"""The peak after each of many new links, without looking at the links that cannot reach it."""

import numpy as np

from ..arrays import Floats
from . import kernel


@kernel
def tile_peaks(
    from_source: Floats,
    from_tile: Floats,
    through: Floats,
    floor: Floats,
    base: Floats,
    before: Floats,
    weight: Floats,
    middle: Floats,
    radius: Floats,
    later_level: Floats,
    later_reach: Floats,
    noise: float,
) -> tuple[Floats, Floats]:
    """Join each source a to each node b of a tile by a link that carries `through[a, b]`.

    Link l then carries `base[l] - through[a, b] * (from_source[a, l] - from_tile[l, b])`. Returns the
    highest weighted load after and before, from `floor` up, over links that change by more than `noise`.

    Links come in order of falling `weight * before`. Row l of the tile lies within `radius` of `middle`.
    From l on, no link starts above `later_level` or gains more than `later_reach` per unit carried.
    These bounds are measured, not derived, so they hold with series capacitors too.
    """
    sources, width = through.shape
    peaks, peaks_before = floor.copy(), np.zeros((sources, width))
    for source in range(sources):
        carried, peak, peak_before = through[source], peaks[source], peaks_before[source]
        least, most, lowest_peak = np.inf, -np.inf, np.inf
        for node in range(width):
            if peak[node] < np.inf:
                least, most = min(least, carried[node]), max(most, carried[node])
                lowest_peak = min(lowest_peak, peak[node])
        if lowest_peak == np.inf:
            continue
        centre, spread, largest = (most + least) / 2, (most - least) / 2, max(most, -least)
        looked = 0
        for link in range(len(base)):
            if later_level[link] + largest * later_reach[link] <= lowest_peak:
                break
            own = from_source[source, link]
            gap = own - middle[link]
            expected, doubt = abs(base[link] - centre * gap), spread * abs(gap) + largest * radius[link]
            if (expected + doubt) * weight[link] <= lowest_peak or abs(expected - before[link]) + doubt <= noise:
                continue
            row, flow, was, scale = from_tile[link], base[link], before[link], weight[link]
            for node in range(width):
                load = abs(flow - carried[node] * (own - row[node]))
                counts = scale if abs(load - was) > noise else 0.0
                peak[node] = load * counts if load * counts > peak[node] else peak[node]
                peak_before[node] = was * counts if was * counts > peak_before[node] else peak_before[node]
            # A stale lowest peak is still a bound, and finding it costs more than the loop above.
            looked += 1
            if looked < 4 or looked % 8 == 0:
                lowest_peak = np.inf
                for node in range(width):
                    lowest_peak = min(lowest_peak, peak[node])
    return peaks, peaks_before
