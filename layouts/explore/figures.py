"""The plots beside the network."""

import numpy as np

from braess_core import Comparison, Swing
from braess_core.arrays import Floats
from braess_core.change import spread
from braess_core.topology import islands
from braess_core.wording import count

from ..plots import AMBER, BLUE, GREY, PURPLE, RED, TEAL, Figure, axis, figure, numbers, plain_text

_MOST_BARS = 8
_MOST_PHASES, _MOST_GROUPS = 40, 5
_MOST_VOLTAGES = 400


def loads_figure(result: Comparison) -> Figure | None:
    """Before and after on the overloaded links, then on those that changed most."""
    if not result.change.edits or result.status != "ok" or not len(result.after):
        return None
    before, after = np.nan_to_num(result.before), np.nan_to_num(result.after)
    rows = np.lexsort((-np.abs(after - before), ~result.overloaded))[:_MOST_BARS]
    rows = rows[np.lexsort(((after - before)[rows], result.overloaded[rows]))]
    shared = {"y": list(range(len(rows))), "customdata": rows.tolist(), "hovertemplate": "%{x:.4~g}"}
    tick = {"symbol": "line-ns-open", "size": 11, "color": AMBER, "line": {"width": 2}}

    def bars(name: str, loads: Floats, colour: str, group: str) -> Figure:
        placed = {"type": "bar", "orientation": "h", "offsetgroup": group}
        return shared | placed | {"name": name, "x": numbers(loads), "marker": {"color": colour}}

    gains = after[rows] > before[rows]
    limits = np.where(result.limit[rows] <= 2 * max(before[rows].max(), after[rows].max()), result.limit[rows], np.nan)
    data = [
        bars("after", np.where(gains, after[rows], np.nan), RED, "after") | {"showlegend": bool(gains.any())},
        bars("after", np.where(gains, np.nan, after[rows]), BLUE, "after") | {"showlegend": not gains.any()},
        bars("before", before[rows], GREY, "before") | {"legendrank": 1, "opacity": 0.6},
        shared | {"name": "limit", "x": numbers(limits), "mode": "markers", "marker": tick},
    ]
    labels = [plain_text(result.network.link_label(row), 16) for row in rows]
    links = {"tickvals": shared["y"], "ticktext": labels, "showgrid": False, "zeroline": False, "ticklabelstandoff": 5}
    return figure(data, axis("Load", result.unit, rangemode="tozero"), links, bargap=0.25)


def voltages_figure(result: Comparison) -> Figure | None:
    """Node voltages from the lowest up."""
    before, after = result.state_before.voltage, result.state_after.voltage
    if before is None or after is None or result.status != "ok":
        return None
    present = result.change.node_present
    before, after = spread(before, np.arange(len(present)) < len(before)), spread(after, present)
    lit = np.flatnonzero(after > 0)
    rows = lit[np.argsort(after[lit], kind="stable")]
    ranks = np.unique(np.linspace(0, len(rows) - 1, min(len(rows), _MOST_VOLTAGES)).astype(int))
    rows, few = rows[ranks], len(rows) <= 14
    labels = [plain_text(label) for label in result.network.nodes.label[rows]]
    dots = {"x": (ranks + 1).tolist(), "mode": "markers", "text": labels, "hovertemplate": "%{text}: %{y:.4f}"}
    data = [
        dots | {"name": name, "y": numbers(voltage[rows]), "marker": {"size": 8 if few else 4, **marker}}
        for name, voltage, marker in (
            ("before", np.where(before > 0, before, np.nan), {"color": GREY, "symbol": "circle-open"}),
            ("after", after, {"color": TEAL}),
        )
    ]
    ticks = {"tickvals": dots["x"], "ticktext": labels} if few else {}
    nodes = axis("Nodes, lowest voltage first", showgrid=False, **ticks)
    return figure(data, nodes, axis("Voltage", "per unit"), showlegend=bool(result.change.edits))


def phases_figure(swing: Swing) -> Figure:
    """Phases over time, coloured by the group that stays in step."""
    group = islands(swing.network.with_links(~swing.slipped))
    sizes = np.bincount(group)
    largest = np.argsort(-sizes, kind="stable")[:_MOST_GROUPS]
    # As on the nodes, the slowest group is purple and the fastest amber.
    drift = np.bincount(group, swing.phase[-1] - swing.phase[0]) / sizes
    colours = [PURPLE, *(TEAL, GREY, BLUE)[: len(largest) - 2], AMBER] if len(largest) > 1 else [TEAL]
    data = []
    for colour, chosen in zip(colours[::-1], largest[np.argsort(-drift[largest])], strict=True):
        members = np.flatnonzero(group == chosen)
        stride = -(-len(members) * len(largest) // _MOST_PHASES)
        data += [
            {
                "x0": 0,
                "dx": swing.time[min(1, len(swing.time) - 1)],
                "y": swing.phase[:, node].round(3).tolist(),
                "mode": "lines",
                "line": {"color": colour, "width": 1.3},
                "name": count(len(members), "node"),
                "legendgroup": colour,
                "showlegend": bool(node == members[0]),
                "meta": plain_text(swing.network.nodes.label[node]),
                "hovertemplate": "node %{meta}: %{y:.2f}<extra></extra>",
            }
            for node in members[::stride]
        ]
    return figure(data, axis("Time"), axis("Phase", "rad"), showlegend=True)
