"""Edge betweenness by Brandes' algorithm (J. Math. Sociol. 25, 163, 2001), with trees folded away."""

import numpy as np

from ..arrays import Floats, Ints
from . import kernel
from .graph import adjacency


@kernel
def fold_trees(size: int, source: Ints, target: Ints, island: Ints) -> tuple[Ints, Floats, Ints, Ints, Ints, Floats]:
    """Merge parallel links into routes, and fold each hanging tree into the node that it hangs from.

    Every message between a tree of s nodes and the other n - s crosses its stem, so those loads need
    no search. What remains is the core, whose nodes weigh as much as the trees they hold.

    Returns each link's route (the first link between the same nodes), the loads on tree routes, and
    the core in breadth-first order: row starts, neighbours, routes and weights.
    """
    start, neighbour, via = adjacency(size, source, target)
    route = np.arange(len(source))
    degree = np.zeros(size, np.int64)
    last_seen_from = np.full(size, -1, np.int64)
    first_link = np.zeros(size, np.int64)
    population = np.zeros(size)
    for node in range(size):
        population[island[node]] += 1
        for slot in range(start[node], start[node + 1]):
            other = neighbour[slot]
            if last_seen_from[other] != node:
                last_seen_from[other], first_link[other] = node, via[slot]
                degree[node] += 1
            route[via[slot]] = first_link[other]

    load = np.zeros(len(source))
    weight = np.ones(size)
    for first in range(size):
        leaf = first
        while degree[leaf] == 1:
            slot = start[leaf]
            while degree[neighbour[slot]] == 0:
                slot += 1
            stem = neighbour[slot]
            load[route[via[slot]]] = weight[leaf] * (population[island[leaf]] - weight[leaf])
            weight[stem] += weight[leaf]
            degree[leaf] = 0
            degree[stem] -= 1
            leaf = stem

    # Numbering the core breadth first keeps neighbours close in memory.
    number = np.full(size, -1, np.int64)
    order = np.empty(size, np.int64)
    core_start = np.zeros(size + 1, np.int64)
    core_neighbour, core_route = np.empty_like(neighbour), np.empty_like(via)
    core_weight = np.empty(size)
    head = tail = filled = 0
    for first in range(size):
        if degree[first] > 0 and number[first] < 0:
            number[first], order[tail] = tail, first
            tail += 1
        while head < tail:
            node = order[head]
            for slot in range(start[node], start[node + 1]):
                other = neighbour[slot]
                if degree[other] > 0 and route[via[slot]] == via[slot]:
                    if number[other] < 0:
                        number[other], order[tail] = tail, other
                        tail += 1
                    core_neighbour[filled], core_route[filled] = number[other], via[slot]
                    filled += 1
            core_weight[head] = weight[node]
            head += 1
            core_start[head] = filled
    return (
        route,
        load,
        core_start[: tail + 1],
        core_neighbour[:filled],
        core_route[:filled],
        core_weight[:tail],
    )


@kernel
def route_loads(start: Ints, neighbour: Ints, weight: Floats, first: int, last: int) -> Floats:
    """The load that the senders `first` to `last - 1` put on each slot of the core's rows."""
    size = len(weight)
    load = np.zeros(len(neighbour))
    # Unsigned indices spare numba its check for negative ones.
    row, other_end = start.astype(np.uint32), neighbour.astype(np.uint32)
    depth = np.empty(size, np.int32)
    paths, onward = np.empty(size), np.empty(size)
    queue = np.empty(size + 1, np.uint32)
    step_slot, step_from = np.empty(len(neighbour) + 1, np.uint32), np.empty(len(neighbour) + 1, np.uint32)
    one = np.uint64(1)
    for sender in range(first, last):
        depth[:] = size
        paths[:] = 0.0
        depth[sender], paths[sender], queue[0] = 0, 1.0, sender
        head, tail, steps = np.uint64(0), one, np.uint64(0)
        while head < tail:
            node = queue[head]
            head += one
            deeper = depth[node] + 1
            # Written without branches: on a grid their outcome is close to a coin toss.
            for slot in range(row[node], row[node + one]):
                other = other_end[slot]
                known = depth[other]
                queue[tail] = other
                tail += np.uint64(known > deeper)
                depth[other] = min(known, deeper)
                step_slot[steps], step_from[steps] = slot, node
                steps += np.uint64(known >= deeper)
        for step in range(steps):
            paths[other_end[step_slot[step]]] += paths[step_from[step]]
        for index in range(size):
            onward[index] = weight[sender] * weight[index] / paths[index]
        while steps > 0:
            steps -= one
            slot, node = step_slot[steps], step_from[steps]
            beyond = onward[other_end[slot]]
            load[slot] += paths[node] * beyond
            onward[node] += beyond
    return load
