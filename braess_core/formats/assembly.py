"""A network from a link table and a node table. Graph files become such tables too."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Bools, Floats
from ..errors import BraessError
from ..models import all_parameters
from ..network import MAX_NODES, Links, Network, Nodes, link_ids
from ..parameters import check_values, finite_number
from ..scenario import Scenario
from ..wording import count, listing
from .branches import limits_of, named, strengths_of, without, without_loops
from .cells import Cells
from .names import name_and_unit, named_ends
from .reading import ROLES, Columns, Kind, Reading, TablePreview
from .roles import GRID_ROLES, NO, SLACK_WORDS, YES, Roles, find_roles, is_node_table
from .table import Table

# Columns of the node table, or attributes of a graph, that hold one value for the whole network.
BASE_POWER, DEFAULT_PREFIX, CREDIT = "base_mva", "default_", "network_credit"
_PREVIEW_ROWS = 6
_ASSUMED_KV = 380.0


def _is_property(heading: str) -> bool:
    settings = (DEFAULT_PREFIX + parameter.name for parameter in all_parameters())
    return heading in (BASE_POWER, CREDIT, *settings)


def _ids(cells: Cells, role: str) -> list[str]:
    ids = list(map(str, cells.text(role)))
    if "" in ids:
        raise cells.error(role, ids.index(""), "but an id is needed there")
    return ids


def _unique_ids(cells: Cells) -> list[str]:
    ids = _ids(cells, "id")
    first: dict[str, int] = {}
    for row, one in enumerate(ids):
        if first.setdefault(one, row) != row:
            raise cells.error("id", row, f"as it is in {cells.table.row_word} {cells.table.numbers[first[one]]}")
    return ids


def _flags(cells: Cells, role: str, blank: bool) -> Bools:
    words = [cell.casefold() for cell in cells.text(role)]
    cells.refuse(role, np.array([bool(word) and word not in YES and word not in NO for word in words]), "not yes or no")
    return np.array([word in YES if word else blank for word in words], dtype=bool)


def _bus_types(cells: Cells) -> tuple[Bools, Bools | None]:
    """The slacks and, if the column tells, the nodes that hold their voltage."""
    words = np.array([cell.casefold() for cell in cells.text("slack")], dtype=object)
    distinct = set(words)
    if distinct & (SLACK_WORDS | {"pv", "pq", "2", "3"}):
        slack = np.array([word in SLACK_WORDS or word == "3" for word in words], dtype=bool)
        return slack, (slack | (words == "pv") | (words == "2") if distinct & {"pv", "pq", "1", "2"} else None)
    return _flags(cells, "slack", blank=False), None


def _powers(cells: Cells, notes: list[str]) -> tuple[Floats, Floats]:
    power = cells.numbers("power")
    generation, demand = cells.numbers("generation"), cells.numbers("demand")
    blank = np.isnan(power) & np.isnan(generation) & np.isnan(demand)
    if blank.any() and not blank.all():
        notes.append(f"Without a power, and so given none: {named(np.array(cells.text('id'))[blank], 'node')}.")
    power, generation, demand = np.nan_to_num([power, generation, demand])
    if "power" in cells and ("generation" in cells) != ("demand" in cells) and power.min(initial=0) >= 0:
        notes.append(f"The column {cells.heading('power')} was taken as generation.")
    return generation + np.maximum(power, 0), demand + np.maximum(-power, 0)


def _places(cells: Cells, notes: list[str]) -> tuple[Floats, Floats, bool]:
    geographic = "lon" in cells and "lat" in cells
    x, y = (cells.numbers(role) for role in (("lon", "lat") if geographic else ("x", "y")))
    if geographic and ((np.abs(x) > 360) | (np.abs(y) > 90)).any():
        notes.append("Some longitudes or latitudes lie outside the globe, so all are drawn as plain x and y.")
        geographic = False
    unplaced = np.isnan(x) | np.isnan(y)
    if unplaced.any() and not unplaced.all():
        notes.append(f"Without a position, and so placed by their links: {count(unplaced.sum(), 'node')}.")
    return np.where(unplaced, np.nan, x), np.where(unplaced, np.nan, y), geographic


def _node_table(cells: Cells, is_grid: bool, notes: list[str]) -> tuple[Nodes, bool]:
    ids = _unique_ids(cells)
    generation, demand = _powers(cells, notes)
    slack, holds = _bus_types(cells)
    x, y, geographic = _places(cells, notes)
    if (
        holds is not None
        and holds.sum() > slack.sum()
        and demand.sum() > 0
        and not {"power", "generation"} & {*cells.roles}
    ):
        generation = holds * demand.sum() / holds.sum()
        notes.append(f"No generation is given, so the {holds.sum():,} PV and slack nodes share the demand equally.")
    names = ["" if name == one else str(name) for name, one in zip(cells.text("name"), ids, strict=True)]
    nodes = Nodes.of(ids, name=names, generation=generation, demand=demand, slack=slack, x=x, y=y)
    if not is_grid:
        return nodes, geographic
    holds = slack | (generation > 0) if holds is None else holds
    voltage = np.where(holds, cells.numbers("voltage", 1.0), np.nan)
    cells.refuse("voltage", (voltage <= 0) | (voltage > 2), "which is no voltage in per unit")
    if holds.any() and "voltage" not in cells:
        notes.append("No voltages are given, so generators hold 1 per unit.")
    plain = ("reactive_demand", "shunt_conductance", "shunt_susceptance", "base_kv")
    angle = np.radians(cells.numbers("angle", 0.0)) * slack
    return nodes.with_columns(
        voltage=voltage, angle=angle, **{one: cells.numbers(one, 0.0) for one in plain}
    ), geographic


def _all_nodes(listed: Nodes | None, ends: Sequence[str], names: tuple[str, str], notes: list[str]) -> Nodes:
    """The listed nodes, followed by those that only links name."""
    mentioned = dict.fromkeys(ends)
    if len(mentioned) > MAX_NODES:
        raise BraessError(f"{names[0]} has {len(mentioned):,} nodes; the limit is {MAX_NODES:,}.")
    if listed is None:
        return Nodes.of(mentioned)
    unlisted = [one for one in mentioned if one not in listed.index]
    if unlisted and len(unlisted) == len(mentioned) and len(listed):
        raise BraessError(
            f"No link of {names[0]} ends at a node of {names[1]}: links name {unlisted[0][:40]!r}, "
            f"nodes are called {listed.id[0][:40]!r}. Check which columns hold the ids."
        )
    if unlisted:
        notes.append(f"Named by links but not listed as nodes, and so added without power: {named(unlisted, 'node')}.")
    return listed.extended(Nodes.of(unlisted))


def _plain_strengths(cells: Cells, links: Links, in_service: Bools, notes: list[str]) -> Links:
    strength = cells.numbers("strength")
    # In a graph file a weight of zero is how a program says "no link"; in a table it is more likely a slip.
    too_low = strength < 0 if cells.table.from_graph else strength < 1e-15
    cells.refuse("strength", too_low & in_service, "but a strength must be above zero")
    blank, given = np.isnan(strength), strength[strength > 0]
    usual = 1.0 if cells.table.from_graph or not len(given) else float(np.median(given))
    if blank.all():
        notes.append("No strengths are given, so every link has strength 1.")
    elif blank.any():
        notes.append(f"Without a strength, and so given {usual:g}: {named(links.id[blank], 'link')}.")
    return links.with_columns(strength=np.where(blank, usual, strength))


def _is_in_ohms(cells: Cells, nodes: Nodes, impedance: str) -> bool:
    if impedance != "auto":
        return impedance == "ohm"
    if unit := cells.unit("reactance"):
        return unit.startswith("ohm")
    # bus0 is PyPSA's name, and its lines are in ohms.
    return name_and_unit(cells.heading("source"))[0] == "bus0" and bool(nodes.base_kv.any())


def _impedances(cells: Cells, links: Links, nodes: Nodes, base: float, impedance: str, notes: list[str]) -> Links:
    reactance, tap = cells.numbers("reactance"), cells.numbers("tap", 1.0)
    cells.refuse("reactance", np.isnan(reactance), "but every link of a grid needs a reactance")
    cells.refuse("tap", tap < 0, "but a tap ratio cannot be negative")
    tap = np.where(tap == 0, 1.0, tap)
    base_ohms = np.ones(len(links))
    if _is_in_ohms(cells, nodes, impedance):
        kilovolts = nodes.base_kv[links.target]
        base_ohms = np.where(kilovolts > 0, kilovolts, _ASSUMED_KV) ** 2 / base
        lacking = "" if (kilovolts > 0).all() else f", at {_ASSUMED_KV:g} kV where no base voltage is given"
        notes.append(f"r and x were read as ohms, and b and g as siemens{lacking}.")
    resistance = cells.numbers("resistance", 0.0) / base_ohms
    return links.with_columns(
        strength=strengths_of(links.id.tolist(), resistance, reactance / base_ohms, tap, notes),
        resistance=resistance,
        charging=cells.numbers("charging", 0.0) * base_ohms,
        conductance=cells.numbers("conductance", 0.0) * base_ohms,
        tap=tap,
        shift=np.radians(cells.numbers("shift", 0.0)),
    )


def _limits(cells: Cells, are_ratings: bool, notes: list[str]) -> Floats:
    given = cells.numbers("limit", np.inf)
    cells.refuse("limit", given < 0, "but a limit cannot be negative")
    limit = limits_of(given) if are_ratings else np.where(given > 0, given, np.inf)
    if lifted := np.count_nonzero(limit != given):
        notes.append(f"A limit of 0{' or from 9,900 up' * are_ratings} was read as none: {count(lifted, 'link')}.")
    return limit


def _note_both_ways(links: Links, notes: list[str]) -> None:
    pairs = set(zip(links.source.tolist(), links.target.tolist(), strict=True))
    if both := sum((target, source) in pairs for source, target in pairs) // 2:
        notes.append(f"Listed in both directions, and kept as parallel links: {count(both, 'pair')} of nodes.")


def _check_is_link_table(table: Table, roles: Roles, chosen: bool) -> None:
    if not chosen and not table.from_graph and not named_ends(table.header):
        if is_node_table(table):
            raise BraessError(f"{table.name} looks like a table of nodes. Open it together with its table of links.")
        rows = [row[len(row) - len(table.rows) :] for row in table.rows if 0 <= len(row) - len(table.rows) <= 1]
        if len(rows) == len(table.rows) > 2 and all(row[at] in ("0", "0.0", "") for at, row in enumerate(rows)):
            raise BraessError(f"{table.name} looks like an adjacency matrix. List one link in each row instead.")
        if table.separator == " " and not table.has_header and len(table.header) > 2 and "strength" not in roles:
            row = next(row for row, cells in enumerate(table.rows) if len(cells) > 2)
            raise table.error(row, "this is not two node ids and a number. Quote any id that holds a space.")
    if "source" not in roles or "target" not in roles:
        raise BraessError(
            f"It is not clear which columns of {table.name} hold a link's two ends. Name them source and target, "
            f"or choose them from: {', '.join(table.header)[:200]}."
        )
    if roles["source"] == roles["target"]:
        raise BraessError(f"The two ends of a link need two different columns of {table.name}.")


def _note_columns(cells: Cells, is_grid: bool, chosen: bool, notes: list[str]) -> None:
    table, roles = cells.table, cells.roles
    unnamed_ends = "source" in roles and not named_ends(table.header)
    if not chosen and (not table.has_header or unnamed_ends):
        taken = ", ".join(f"{table.header[column]} as {role}" for role, column in roles.items())
        notes.append(f"{table.name} has no known column names, so it was read with {taken}.")
    idle = {"strength"} if is_grid else GRID_ROLES
    used = {column for role, column in roles.items() if role not in idle}
    unused = [
        heading[:40]
        for column, heading in enumerate(table.header)
        if column not in used and not _is_property(heading) and any(table.columns[column])
    ]
    if unused:
        notes.append(f"Not used from {table.name}: {listing(unused, 8)}.")


def _properties(table: Table | None, more: Mapping[str, str]) -> dict[str, str]:
    columns = zip(table.header, table.columns, strict=True) if table else ()
    found = {heading: next(filter(None, cells), "") for heading, cells in columns if _is_property(heading)}
    return {name: value for name, value in {**found, **more}.items() if value and _is_property(name)}


def _network(
    link_cells: Cells,
    node_cells: Cells | None,
    properties: dict[str, str],
    options: Mapping[str, Any],
    notes: list[str],
) -> Network:
    is_grid = "reactance" in link_cells
    if node_cells is not None and "id" not in node_cells:
        raise BraessError(f"It is not clear which column of {node_cells.table.name} holds the node ids. Choose one.")
    if not len(link_cells) and not (node_cells and len(node_cells)):
        raise BraessError(f"{link_cells.table.name} lists no links.")
    listed, geographic = (None, False) if node_cells is None else _node_table(node_cells, is_grid, notes)
    pairs = list(zip(_ids(link_cells, "source"), _ids(link_cells, "target"), strict=True))
    names = (link_cells.table.name, "" if node_cells is None else node_cells.table.name)
    nodes = _all_nodes(listed, [end for pair in pairs for end in pair], names, notes)
    links = Links.of(
        _unique_ids(link_cells) if "id" in link_cells else link_ids(pairs),
        source=[nodes.index[source] for source, _ in pairs],
        target=[nodes.index[target] for _, target in pairs],
        # A table that states its base was written by Braess, and means its limits as they stand.
        limit=_limits(link_cells, is_grid and BASE_POWER not in properties, notes),
    )
    in_service, base = _flags(link_cells, "in_service", blank=True), None
    if is_grid:
        base = finite_number(properties.get(BASE_POWER, str(options["base_power"])).replace(",", "."), BASE_POWER)
        if not base > 0:
            raise BraessError(f"{BASE_POWER} must be above zero.")
        links = _impedances(link_cells, links, nodes, base, options["impedance"], notes)
        if BASE_POWER not in properties and not _is_in_ohms(link_cells, nodes, options["impedance"]):
            notes.append(f"r and x were read as per unit on {base:g} MVA, and powers as MW.")
    else:
        links = _plain_strengths(link_cells, links, in_service, notes)
    links = without(links, ~in_service, "out of service", notes)
    links = without_loops(without(links, links.strength == 0, "having a weight of zero", notes), notes)
    _note_both_ways(links, notes)
    defaults = {
        name.removeprefix(DEFAULT_PREFIX): value.replace(",", ".")
        for name, value in properties.items()
        if name.startswith(DEFAULT_PREFIX)
    }
    return Network(
        nodes=nodes,
        links=links,
        base_power=base,
        geographic=geographic,
        defaults=check_values(all_parameters(), defaults),
        credit=properties.get(CREDIT, ""),
    ).checked()


def _preview(kind: Kind, table: Table, roles: Roles) -> TablePreview:
    padding = [""] * len(table.header)
    rows = (tuple(cell[:80] for cell in (row + padding)[: len(padding)]) for row in table.rows[:_PREVIEW_ROWS])
    return TablePreview(kind, table.name, tuple(table.header), tuple(rows), roles)


def assemble(
    name: str,
    format: str,
    tables: Mapping[Kind, Table],
    columns: Columns,
    options: Mapping[str, Any],
    notes: Sequence[str] = (),
    properties: Mapping[str, str] | None = None,
) -> Reading:
    """Whatever other columns or options might mend comes back as a `problem`, beside the tables."""
    for kind, chosen in columns.items():
        if kind not in ROLES or not isinstance(chosen, Mapping):
            raise BraessError(f"Columns are chosen by role, for links or nodes; {str(kind)[:40]!r} does not fit.")
        if kind not in tables and any(column is not None for column in chosen.values()):
            raise BraessError("Columns were chosen for a table of nodes, but there is none.")
    roles = {"links": find_roles(tables["links"], "links", columns.get("links", {}))}
    is_grid = "reactance" in roles["links"]
    if "nodes" in tables:
        roles["nodes"] = find_roles(tables["nodes"], "nodes", columns.get("nodes", {}), is_grid)
    previews = tuple(_preview(kind, table, roles[kind]) for kind, table in tables.items())
    said = [*notes, *(note for table in tables.values() for note in table.notes)]
    cells = {kind: Cells(table, roles[kind], options["decimal"], said) for kind, table in tables.items()}
    try:
        _check_is_link_table(tables["links"], roles["links"], bool(columns.get("links")))
        stated = _properties(tables.get("nodes"), properties or {})
        with np.errstate(all="ignore"):  # absurd values are refused by the check that follows them
            network = _network(cells["links"], cells.get("nodes"), stated, options, said)
    except BraessError as error:
        return Reading(None, format, problem=str(error), tables=previews)
    for kind, table_cells in cells.items():
        _note_columns(table_cells, is_grid, bool(columns.get(kind)), said)
    return Reading(Scenario(replace(network, name=name, notes=tuple(said))), format, tables=previews)
