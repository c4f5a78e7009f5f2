"""Where to draw each node."""

import numpy as np

from .arrays import Floats
from .network import Network


def drawing_positions(network: Network) -> Floats:
    """An (x, y) for every node, y pointing up, at the same scale in both directions."""
    positions = np.column_stack([network.nodes.x, network.nodes.y])
    if np.isnan(positions).any():
        import networkx as nx

        graph = nx.empty_graph(len(network.nodes))
        graph.add_edges_from(zip(network.links.source.tolist(), network.links.target.tolist(), strict=True))
        return np.array(list(nx.spring_layout(graph, seed=0).values()))
    return positions
