"""Reading what visitors bring, and writing what they take away. Only bytes come and go, never a path."""

import json
import re
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from braess_core import BraessError, Scenario, cascade, compare, formats
from braess_core.formats.paths import edited_network

from ..explore.opening import upload_key
from ..server.asking import Answer, Ask, Question, always, field, never


def for_the_browser(scenario: Scenario, catalogue: Mapping[str, Any] | None, positions: object = None) -> Answer:
    """A scenario as the page holds it. A network that has no name in the catalogue comes with its file."""
    document = formats.scenario_to_dict(scenario, None, catalogue)
    held = {key: document[key] for key in ("network", "edits", "model", "settings")} | {"positions": positions or {}}
    if catalogue:
        return {"scenario": held}
    content = json.dumps(document["network"], separators=(",", ":")).encode()
    reference = {"upload": upload_key(content), "name": scenario.network.name}
    return {"scenario": held | {"network": reference}, "content": content}


def _columns(ask: Ask) -> dict[str, dict[str, int | None]]:
    columns = field(ask.arguments, "columns", dict, {})
    return {kind: field(columns, kind, dict) for kind in columns}


def read(ask: Ask) -> Answer:
    reading = formats.read_files(ask.files, _columns(ask), field(ask.arguments, "options", dict, {}))
    answer: Answer = {
        "format": reading.format,
        "problem": reading.problem,
        "tables": [asdict(table) for table in reading.tables],
    }
    if scenario := reading.scenario:
        network = scenario.network
        answer |= for_the_browser(scenario, None, reading.positions)
        answer |= {"size": [len(network.nodes), len(network.links)], "notes": network.notes}
    return answer


def reading_rules(_: Ask) -> Answer:
    options = list(map(asdict, formats.READ_OPTIONS))
    return {"roles": formats.ROLES, "options": options, "most_bytes": formats.MAX_FILE_BYTES}


def unshare(ask: Ask) -> Answer:
    document = formats.decode_share(field(ask.arguments, "text", str))
    reading = formats.scenario_from_dict(document)
    catalogue = document["network"] if "catalogue" in document["network"] else None
    return for_the_browser(reading.require_scenario(), catalogue, reading.positions)


def _document(ask: Ask, by_name: bool) -> dict[str, Any]:
    reference = field(ask.work, "network", dict)
    catalogue = reference if by_name and "upload" not in reference else None
    return formats.scenario_to_dict(ask.scenario, field(ask.arguments, "positions", dict, {}), catalogue)


def share(ask: Ask) -> Answer:
    return {"text": formats.encode_share(_document(ask, by_name=True))}


def export(ask: Ask) -> Answer:
    kind, scenario = field(ask.arguments, "kind", str), ask.scenario
    stem = re.sub(r"[^\w.-]+", "-", scenario.network.name).strip("-.")[:80] or "network"
    if kind == "scenario":
        return {"name": f"{stem}.braess.json", "content": json.dumps(_document(ask, by_name=False)).encode()}
    if kind in ("links", "cascade"):
        text = (
            formats.link_table_csv(compare(scenario)) if kind == "links" else formats.cascade_log_csv(cascade(scenario))
        )
        # The byte-order mark makes Excel read UTF-8.
        return {"name": f"{stem}-{kind}.csv", "content": text.encode("utf-8-sig")}
    if kind not in ("xlsx", "csv", "graphml", "matpower"):
        raise BraessError(f"There is no export called {kind[:40]!r}.")
    name, content = formats.export_network(edited_network(scenario), kind)
    return {"name": name, "content": content}


def template(_: Ask) -> Answer:
    name, content = formats.template()
    return {"name": name, "content": content}


def _is_slight(ask: Ask) -> bool:
    return len(ask.scenario.network.links) <= 1_000


QUESTIONS = {
    "read": Question(read, "click", never, needs="models"),
    "reading-rules": Question(reading_rules, "click", always, needs="nothing"),
    "unshare": Question(unshare, "click", never, needs="nothing"),
    "share": Question(share, "click", _is_slight, needs="nothing"),
    "export": Question(export, "click", _is_slight),
    "template": Question(template, "click", always, needs="nothing"),
}
