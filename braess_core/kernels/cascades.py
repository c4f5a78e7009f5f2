"""Whole cascades in the messaging and flow models, for a batch of variants of one network.

The link arrays hold the first `existing` links of the network and then every new link of the batch.
Variant v multiplies the strength and limit of link `edited[v]` by `factor[v]`: 0 removes it, and a
new link exists in its own variant alone. Results give the step at which each link trips, or 0.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from ..arrays import Bools, Floats, Ints
from . import inner, kernel
from .elimination import factor_laplacian, substitute
from .graph import adjacency, root_of

_TIE = 1 + 1e-9  # as in `exceeds`


@inner
def _variant(links: int, existing: int, edited: int, factor: float) -> Floats:
    """The factor on each link."""
    scale = np.zeros(links)
    for link in range(existing):
        scale[link] = 1.0
    scale[edited] = factor
    return scale


@inner
def _islands(size: int, source: Ints, target: Ints, scale: Floats) -> tuple[Ints, int]:
    """The first node of each node's island, and the size of the largest."""
    root, members = np.arange(size), np.zeros(size, np.int64)
    for link in range(len(source)):
        if scale[link] > 0:
            first, second = root_of(root, source[link]), root_of(root, target[link])
            root[max(first, second)] = min(first, second)
    largest = 0
    for node in range(size):
        root[node] = root[root[node]]
        members[root[node]] += 1
        largest = max(largest, members[root[node]])
    return root, largest


@inner
def _block_loads(size: int, start: Ints, neighbour: Ints, weight: Floats) -> Floats:
    """The load on each slot of a connected graph's rows, by Brandes' algorithm with 64 senders to a word.

    The senders search together, one bit each, so a link is looked at once for all that reach it at the
    same depth. Unsigned indices spare numba its check for negative ones.
    """
    slots, one, word = start[size], np.uint64(1), np.uint64(64)
    load, paths, onward = np.zeros(slots), np.empty(64 * size), np.empty(64 * size)
    seen, front, reached = np.zeros(size, np.uint64), np.zeros(size, np.uint64), np.zeros(size, np.uint64)
    active, following = np.zeros(size + 1, np.uint64), np.zeros(size + 1, np.uint64)
    # A sender crosses a link in one direction at most. A step is a slot, and two entries of `paths`.
    steps = np.empty((32 * slots, 3), np.uint32)
    for first in range(0, size, 64):
        senders = count = min(64, size - first)
        paths[:], seen[:], taken = 0.0, 0, np.uint64(0)
        for bit in range(senders):
            seen[first + bit] = front[first + bit] = one << np.uint64(bit)
            active[bit], paths[64 * (first + bit) + bit] = first + bit, 1.0
        while count:
            found = np.uint64(0)
            for index in range(count):
                node = active[index]
                for slot in range(np.uint64(start[node]), np.uint64(start[node + one])):
                    other = np.uint64(neighbour[slot])
                    arriving, following[found] = front[node] & ~seen[other], other
                    found += np.uint64((arriving != 0) & (reached[other] == 0))
                    reached[other] |= arriving
                    while arriving:
                        lane = np.uint64(trailing_zeros(arriving))
                        here, there = word * node + lane, word * other + lane
                        paths[there] += paths[here]
                        steps[taken, 0], steps[taken, 1], steps[taken, 2] = slot, here, there
                        taken += one
                        arriving &= arriving - one
            count = int(np.int64(found))
            for index in range(count):
                node = active[index] = following[index]
                seen[node] |= reached[node]
                front[node], reached[node] = reached[node], 0
        for row in range(np.uint64(size)):
            for column in range(np.uint64(senders)):
                entry = word * row + column
                onward[entry] = weight[np.uint64(first) + column] * weight[row] / paths[entry]
        while taken:
            taken -= one
            beyond = onward[steps[taken, 2]]
            load[steps[taken, 0]] += paths[steps[taken, 1]] * beyond
            onward[steps[taken, 1]] += beyond
    return load


@inner
def _reroute(start: Ints, neighbour: Ints, via: Ints, lanes: Ints, stale: Bools, load: Floats) -> None:
    """Recompute `load` on the routes of every island with a `stale` node. A route without `lanes` is gone.

    A cascade leaves many cut nodes, and messages cross each two-connected block on their own. So the
    search runs block by block, with each node weighing as much as all that lies behind it.
    """
    size = len(stale)
    found, low, parent = np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size, np.int64)
    below, behind, cursor = np.zeros(size), np.zeros(size), start.copy()
    stack, members, ends = np.zeros(size, np.int64), np.zeros(2 * size, np.int64), np.zeros(size + 1, np.int64)
    block_of, local = np.zeros(size, np.int64), np.zeros(size, np.int64)
    rows, weight = np.zeros(size + 1, np.int64), np.zeros(size)
    others, routes = np.zeros(len(via), np.int64), np.zeros(len(via), np.int64)
    clock = blocks = height = filled = 0
    for first in range(size):
        if found[first] or not stale[first]:
            continue
        first_block, node, parent[first] = blocks, first, -1
        while node >= 0:
            if not found[node]:
                clock += 1
                found[node] = low[node] = clock
                below[node] = behind[node] = 1.0
                block_of[node], stack[height] = -1, node
                height += 1
            if cursor[node] < start[node + 1]:
                other, is_open = neighbour[cursor[node]], lanes[via[cursor[node]]] > 0
                cursor[node] += 1
                if is_open and found[other]:
                    low[node] = min(low[node], found[other])
                elif is_open:
                    parent[other] = node
                    node = other
                continue
            above = parent[node]
            if above >= 0:
                low[above] = min(low[above], low[node])
                below[above] += below[node]
                if low[node] >= found[above]:
                    # A block ends here. Its last two members are this node and the cut node above it.
                    behind[above] += below[node]
                    while block_of[node] < 0:
                        height -= 1
                        members[filled], block_of[stack[height]] = stack[height], blocks
                        filled += 1
                    members[filled] = above
                    filled += 1
                    blocks += 1
                    ends[blocks] = filled
            node = above
        for block in range(first_block, blocks):
            offset, count = ends[block], ends[block + 1] - ends[block]
            cut, slots = members[offset + count - 1], 0
            for index in range(count):
                local[members[offset + index]], weight[index] = index, behind[members[offset + index]]
            weight[count - 1] = below[first] - below[members[offset + count - 2]]
            for index in range(count):
                node = members[offset + index]
                for slot in range(start[node], start[node + 1]):
                    other = neighbour[slot]
                    if lanes[via[slot]] > 0 and (block_of[other] == block or other == cut):
                        others[slots], routes[slots], load[via[slot]] = local[other], via[slot], 0.0
                        slots += 1
                rows[index + 1] = slots
            if count == 2:
                load[routes[0]] = weight[0] * weight[1]
                continue
            carried = _block_loads(count, rows, others, weight)
            for slot in range(slots):
                load[routes[slot]] += carried[slot] / 2


@kernel
def messaging_cascades(
    size: int,
    source: Ints,
    target: Ints,
    limit: Floats,
    existing: int,
    edited: Ints,
    factor: Floats,
    route: Ints,
    route_source: Ints,
    route_target: Ints,
) -> tuple[Ints, Ints, Floats]:
    """Each variant's trips, its largest island at the end, and its loads before any trip.

    Parallel links have the same `route`.
    """
    links = len(source)
    start, neighbour, via = adjacency(size, route_source, route_target)
    trips, largest = np.zeros((len(edited), links), np.int64), np.zeros(len(edited), np.int64)
    first_load, load = np.zeros((len(edited), links)), np.zeros(len(route_source))
    for variant in range(len(edited)):
        scale = _variant(links, existing, edited[variant], factor[variant])
        stale = np.zeros(size, np.bool_)
        step, tripped = 0, True
        while tripped:
            step, tripped = step + 1, False
            lanes = np.zeros(len(load), np.int64)
            for link in range(links):
                lanes[route[link]] += scale[link] > 0
                stale[source[link]] |= step == 1
            _reroute(start, neighbour, via, lanes, stale, load)
            stale = np.zeros(size, np.bool_)
            for link in range(links):
                if scale[link] > 0:
                    share = load[route[link]] / lanes[route[link]]
                    if step == 1:
                        first_load[variant, link] = share
                    if share > limit[link] * scale[link] * _TIE:
                        trips[variant, link], scale[link] = step, 0.0
                        stale[source[link]] = stale[target[link]] = tripped = True
        largest[variant] = _islands(size, source, target, scale)[1]
    return trips, largest, first_load


@inner
def _dispatch(root: Ints, supply: Floats, need: Floats, slack: Bools, home: Ints) -> tuple[Floats, Bools, Bools]:
    """Each node's injection, and whether it is held or dark, by the rules of `dispatch.dispatch`."""
    size = len(root)
    supplied, needed, power = np.zeros(size), np.zeros(size), np.zeros(size)
    whole, broken = np.zeros(size, np.bool_), np.zeros(size, np.bool_)
    held, dark = np.zeros(size, np.bool_), np.zeros(size, np.bool_)
    for node in range(size):
        supplied[root[node]] += supply[node]
        needed[root[node]] += need[node]
        whole[root[node]] |= slack[node]
        broken[home[node]] |= root[node] != root[home[node]]
    for node in range(size):
        whole[root[node]] &= not broken[home[node]]
    for node in range(size):
        has, wants = supplied[root[node]], needed[root[node]]
        if whole[root[node]]:
            power[node], held[node] = supply[node] - need[node], slack[node]
            continue
        # The island balances, so its flows are the same whichever node is held.
        held[node], dark[node] = root[node] == node, has <= 1e-12 * wants
        if not dark[node]:
            power[node] = supply[node] * min(1.0, wants / has) - need[node] * min(1.0, has / wants)
    return power, held, dark


@kernel
def flow_cascades(
    size: int,
    source: Ints,
    target: Ints,
    limit: Floats,
    existing: int,
    edited: Ints,
    factor: Floats,
    place: Ints,
    start: Ints,
    row: Ints,
    link_entry: Ints,
    weight: Floats,
    shift: Floats,
    supply: Floats,
    need: Floats,
    slack: Bools,
    angle: Floats,
    home: Ints,
) -> tuple[Ints, Ints]:
    """Each variant's trips, and its largest island at the end: -1 where the factors cannot be trusted.

    The pattern is that of all links with no node held. `home` is a node of the same island before any edit.
    """
    links = len(source)
    trips, largest = np.zeros((len(edited), links), np.int64), np.zeros(len(edited), np.int64)
    entry, live, driven = np.zeros(links, np.int64), np.zeros(links), np.zeros(links)
    for variant in range(len(edited)):
        scale = _variant(links, existing, edited[variant], factor[variant])
        step, tripped = 0, True
        while tripped:
            step, tripped, definite = step + 1, False, True
            root, largest[variant] = _islands(size, source, target, scale)
            power, held, dark = _dispatch(root, supply, need, slack, home)
            for link in range(links):
                here, there = source[link], target[link]
                entry[link] = -1 if held[here] or held[there] else link_entry[link]
                live[link] = weight[link] * scale[link]
                definite &= live[link] >= 0
                across = angle[here] * held[here] - angle[there] * held[there] - (0.0 if dark[here] else shift[link])
                driven[link] = live[link] * across
                power[here] -= driven[link]
                power[there] += driven[link]
            lower, pivot = factor_laplacian(place, start, row, entry, source, target, live, held)
            if not definite:
                for value in lower:
                    largest[variant] = largest[variant] if abs(value) < 1e5 else -1
                for value in pivot:
                    largest[variant] = largest[variant] if abs(value) > 1e-9 else -1
                if largest[variant] < 0:
                    break
            potential = substitute(place, start, row, lower, pivot, held, power)
            for link in range(links):
                flow = driven[link] + live[link] * (potential[source[link]] - potential[target[link]])
                if scale[link] > 0 and abs(flow) > limit[link] * scale[link] * _TIE:
                    trips[variant, link], scale[link], tripped = step, 0.0, True
    return trips, largest
