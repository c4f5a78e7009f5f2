"""The immutable network: a table of nodes and a table of links, held as read-only columns."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arrays import Bools, Floats, Ints, Strings
from .caching import cached_property
from .errors import BraessError
from .parameters import Value

MAX_NODES = 100_000
MAX_LINKS = 500_000


class FrozenMap(dict[str, Value]):
    """A dict that cannot change, and so can be a cache key. Unlike a mapping proxy, it pickles."""

    def _refuse(self, *_: object, **__: object) -> Any:
        raise TypeError("Settings cannot be changed in place.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenMap, (dict(self),)


@dataclass(frozen=True, eq=False, kw_only=True)
class _Table:
    id: Strings

    # The value of each optional column where none is given; its type is the column's type.
    DEFAULTS: ClassVar[dict[str, Any]] = {}

    def __post_init__(self) -> None:
        for name in ("id", *self.DEFAULTS):
            getattr(self, name).setflags(write=False)

    def __len__(self) -> int:
        return len(self.id)

    @classmethod
    def of(cls, id: Iterable[object], **columns: ArrayLike) -> Self:
        """A table from ids and columns. A single value fills its column; the rest take defaults."""
        ids = np.array([str(one) for one in id], dtype=object)
        filled = {name: cls._column(name, value, len(ids)) for name, value in (cls.DEFAULTS | columns).items()}
        return cls(id=ids, **filled)

    @classmethod
    def _column(cls, name: str, value: ArrayLike, length: int) -> NDArray[Any]:
        kind = {str: object, int: np.int64, float: np.float64, bool: np.bool_}[type(cls.DEFAULTS[name])]
        column: NDArray[Any] = np.empty(length, dtype=kind)
        column[:] = value
        return column

    def columns(self) -> dict[str, NDArray[Any]]:
        return {name: getattr(self, name) for name in ("id", *self.DEFAULTS)}

    def with_columns(self, **columns: ArrayLike) -> Self:
        changed: dict[str, Any] = {name: self._column(name, new, len(self)) for name, new in columns.items()}
        return replace(self, **changed)

    def with_row(self, row: int, **values: object) -> Self:
        changed: dict[str, Any] = {name: getattr(self, name).copy() for name in values}
        for name, value in values.items():
            changed[name][row] = value
        return replace(self, **changed)

    def take(self, rows: Bools | Ints) -> Self:
        return type(self)(**{name: column[rows] for name, column in self.columns().items()})

    def extended(self, more: Self) -> Self:
        return type(self)(
            **{name: np.concatenate([column, getattr(more, name)]) for name, column in self.columns().items()}
        )

    @cached_property
    def index(self) -> dict[str, int]:
        """The row of each id."""
        return {name: row for row, name in enumerate(self.id)}


@dataclass(frozen=True, eq=False, kw_only=True)
class Nodes(_Table):
    """Powers are in MW and Mvar on a grid, and in the network's own unit elsewhere."""

    name: Strings
    generation: Floats
    demand: Floats
    reactive_demand: Floats
    slack: Bools
    voltage: Floats  # held magnitude, per unit; NaN where the node holds none (PQ)
    angle: Floats  # a slack's held angle, in radians
    shunt_conductance: Floats  # MW drawn at 1 per unit
    shunt_susceptance: Floats  # Mvar injected at 1 per unit
    base_kv: Floats
    x: Floats
    y: Floats  # points up, or north
    home_island: Ints  # the island before any edit, which is how a split is told; -1 until a model sets it

    DEFAULTS: ClassVar[dict[str, Any]] = {
        "name": "",
        "generation": 0.0,
        "demand": 0.0,
        "reactive_demand": 0.0,
        "slack": False,
        "voltage": np.nan,
        "angle": 0.0,
        "shunt_conductance": 0.0,
        "shunt_susceptance": 0.0,
        "base_kv": 0.0,
        "x": np.nan,
        "y": np.nan,
        "home_island": -1,
    }

    @property
    def power(self) -> Floats:
        return self.generation - self.demand

    @cached_property
    def label(self) -> Strings:
        """Each node's name, or its id where it has none."""
        return np.where(self.name == "", self.id, self.name)

    @cached_property
    def id_rank(self) -> Ints:
        """Each node's place in the order of ids, shorter ones first, so that 9 comes before 10."""
        ids = self.id.tolist()
        order = sorted(range(len(ids)), key=ids.__getitem__)
        order.sort(key=list(map(len, ids)).__getitem__)
        rank = np.argsort(order)
        rank.setflags(write=False)
        return rank


@dataclass(frozen=True, eq=False, kw_only=True)
class Links(_Table):
    """The electrical columns follow MATPOWER's branch model, per unit, and count only on a grid."""

    source: Ints  # rows of the node table
    target: Ints
    strength: Floats  # K; on a grid 1 / (x tap), negative for a series capacitor
    limit: Floats  # infinite where there is none
    resistance: Floats
    charging: Floats
    conductance: Floats  # to ground, half at each end like the charging
    tap: Floats
    shift: Floats  # radians

    DEFAULTS: ClassVar[dict[str, Any]] = {
        "source": 0,
        "target": 0,
        "strength": 1.0,
        "limit": np.inf,
        "resistance": 0.0,
        "charging": 0.0,
        "conductance": 0.0,
        "tap": 1.0,
        "shift": 0.0,
    }

    @property
    def reactance(self) -> Floats:
        return 1 / (self.strength * self.tap)

    def between(self, first: int, second: int) -> Bools:
        """The links that join these two rows of the node table, either way round."""
        source, target = self.source, self.target
        joins: Bools = ((source == first) & (target == second)) | ((source == second) & (target == first))
        return joins

    @cached_property
    def has_twin(self) -> Bools:
        """Whether another link runs from the same source to the same target."""
        _, pair, links = np.unique((self.source << 32) + self.target, return_inverse=True, return_counts=True)
        twinned: Bools = links[pair] > 1
        return twinned


def link_ids(pairs: Iterable[Sequence[object]], taken: Iterable[str] = ()) -> list[str]:
    """Ids of the form `A-B`, with `#2`, `#3` and so on for repeats."""
    used = set(taken)
    repeats: dict[str, int] = {}
    ids = []
    for source, target in pairs:
        name = stem = f"{source}-{target}"
        while name in used:
            repeats[stem] = repeats.get(stem, 1) + 1
            name = f"{stem}#{repeats[stem]}"
        used.add(name)
        ids.append(name)
    return ids


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Network:
    """Nodes and the undirected links between them. Parallel links stay separate.

    A *grid* has a `base_power` in MVA: its powers are in MW and its impedances per unit.

    >>> Network.from_links([("a", "b"), ("b", "c")], power={"a": 1, "c": -1}, name="line")
    <Network 'line': 3 nodes, 2 links>
    """

    nodes: Nodes
    links: Links
    name: str = "network"
    base_power: float | None = None
    geographic: bool = False  # x and y are longitude and latitude
    defaults: Mapping[str, Value] = field(default_factory=FrozenMap)  # settings that suit this network
    notes: tuple[str, ...] = ()  # what was dropped or assumed in making it
    credit: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "defaults", FrozenMap(self.defaults))

    def __repr__(self) -> str:
        return f"<Network {self.name!r}: {len(self.nodes)} nodes, {len(self.links)} links>"

    @classmethod
    def from_links(
        cls,
        links: Iterable[Sequence[object]],
        *,
        nodes: Iterable[object] = (),
        power: Mapping[Any, float] | None = None,
        strength: ArrayLike = 1.0,
        limit: ArrayLike = np.inf,
        slack: object = None,
        positions: Mapping[Any, tuple[float, float]] | None = None,
        name: str = "network",
    ) -> "Network":
        """A checked network from pairs of node ids. `nodes` fixes their order and adds lone ones."""
        pairs = [(str(source), str(target)) for source, target in links]
        ids = dict.fromkeys([*map(str, nodes), *(end for pair in pairs for end in pair)])
        row = {node: position for position, node in enumerate(ids)}
        powers = {str(node): value for node, value in (power or {}).items()}
        places = {str(node): place for node, place in (positions or {}).items()}
        for node in (*powers, *places, *([] if slack is None else [str(slack)])):
            if node not in row:
                raise BraessError(f"There is no node {node!r} in {name}.")
        net_power = np.array([powers.get(node, 0.0) for node in ids], dtype=float)
        x, y = np.array([places.get(node, (np.nan, np.nan)) for node in ids], dtype=float).reshape(-1, 2).T
        node_table = Nodes.of(
            ids,
            generation=np.maximum(net_power, 0),
            demand=np.maximum(-net_power, 0),
            slack=[slack is not None and node == str(slack) for node in ids],
            x=x,
            y=y,
        )
        link_table = Links.of(
            link_ids(pairs),
            source=[row[source] for source, _ in pairs],
            target=[row[target] for _, target in pairs],
            strength=strength,
            limit=limit,
        )
        return cls(nodes=node_table, links=link_table, name=name).checked()

    @property
    def is_grid(self) -> bool:
        return self.base_power is not None

    @property
    def has_limits(self) -> bool:
        return bool(np.isfinite(self.links.limit).any())

    @cached_property
    def median_strength(self) -> float:
        return float(np.median(np.abs(self.links.strength))) if len(self.links) else 1.0

    def node_row(self, node: object) -> int:
        """The row of the node with this id."""
        row = self.nodes.index.get(str(node))
        if row is None:
            raise BraessError(f"There is no node {str(node)[:60]!r} in {self.name}.")
        return row

    def link_label(self, row: int | np.integer[Any]) -> str:
        """A link as a reader knows it: the labels of its two ends, and what tells it from a parallel one."""
        links, labels, ids = self.links, self.nodes.label, self.nodes.id
        source, target = links.source[row], links.target[row]
        ends, stem = f"{labels[source]}-{labels[target]}", f"{ids[source]}-{ids[target]}"
        own: str = links.id[row]
        if own.partition("#")[0] == stem:
            return ends + own.removeprefix(stem)
        return f"{ends} ({own})" if links.has_twin[row] else ends

    def with_links(self, keep: Bools | Ints) -> "Network":
        return replace(self, links=self.links.take(keep))

    def with_nodes(self, keep: Bools) -> "Network":
        """Only these nodes, and the links among them."""
        new_row = np.cumsum(keep) - 1
        links = self.links.take(keep[self.links.source] & keep[self.links.target])
        links = links.with_columns(source=new_row[links.source], target=new_row[links.target])
        return replace(self, nodes=self.nodes.take(keep), links=links)

    def checked(self) -> "Network":
        """This network, once it is known to be sound. Whatever builds one from outside data ends here."""
        from .validation import check_network

        check_network(self)
        return self
