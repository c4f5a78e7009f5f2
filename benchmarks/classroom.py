"""Thirty visitors edit gb-120 while two scans run: `python -m benchmarks classroom`. All on loopback."""

import http.client
import json
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from braess_core import open_network
from braess_core.models import MODELS

from .serving import Server
from .tables import milliseconds, publish, table

VISITORS, EDITS, LONE_EDITS = 30, 5_010, 200
_MOST_KEPT_EDITS = 3
_MEMORY_SAMPLES = 5


class Visitor:
    """Sends what the page sends for each click."""

    def __init__(self, port: int, seed: int) -> None:
        self._connection = http.client.HTTPConnection("127.0.0.1", port)
        self._name, self._random = f"visitor {seed}", random.Random(seed)
        network = {"catalogue": "gb-120", "parameters": {}}
        self.scenario: dict[str, Any] = {"network": network, "edits": [], "model": "flow", "settings": {}}
        self.waits: list[float] = []
        self.ask("open")

    def _post(self, action: str, **request: Any) -> bytes:
        body = json.dumps({"visitor": self._name, **request}).encode()
        self._connection.request("POST", f"/_braess/{action}", body, {"X-Braess": "1"})
        return self._connection.getresponse().read()

    def ask(self, question: str, **arguments: Any) -> bytes:
        request = {"question": question, "channel": question, "scenario": self.scenario, "arguments": arguments}
        reply = self._post("ask", **request)
        # Answers are left unparsed, as a browser would parse them on another machine.
        while not reply.startswith(b'{"answer"'):
            state = json.loads(reply)
            if not state.keys() & {"job", "wait"}:
                raise RuntimeError(f"{question}: {state}")
            time.sleep(0.1)
            reply = self._post("poll", job=state["job"]) if "job" in state else self._post("ask", **request)
        return reply

    def _next_edit(self) -> dict[str, str]:
        network, edits = open_network("gb-120"), self.scenario["edits"]
        if self._random.random() < 0.6:
            source, target = self._random.sample(list(network.nodes.id), 2)
            self.ask("tint", node=source)
            return {"kind": "add_link", "source": source, "target": target}
        link = self._random.choice([one for one in network.links.id if all(one != old.get("link") for old in edits)])
        source, target = link.split("-")
        return {"kind": "remove_link", "source": source, "target": target, "link": link}

    def edit(self) -> None:
        edits = self.scenario["edits"]
        if len(edits) == _MOST_KEPT_EDITS:
            edits.clear()
        self.scenario["model"] = self._random.choice(MODELS).name
        edits.append(self._next_edit())
        started = time.perf_counter()
        reply = self.ask("solve")
        self.waits.append(time.perf_counter() - started)
        view = json.loads(reply)["answer"]
        answered = [one["phrase"].split()[1].partition("#")[0] for one in view["edits"]]
        if answered != [f"{one['source']}-{one['target']}" for one in edits]:
            raise RuntimeError(f"{self._name} was sent another's scenario.")
        self.ask("other-models")
        if view["swings"]:
            self.ask("swing")
        if view["swings"] or not view["steady"] or view["picture"]["marks"]["overloaded"]["$i32"]:
            self.ask("cascade")

    def work(self, edits: int, seconds_apart: float) -> list[float]:
        due = time.monotonic() + self._random.uniform(0, seconds_apart)
        for _ in range(edits):
            time.sleep(max(0.0, due - time.monotonic()))
            self.edit()
            due += seconds_apart * self._random.uniform(0.5, 1.5)
        return self.waits


def _scan_until(done: threading.Event, visitor: Visitor) -> int:
    visitor.scenario["model"] = "messaging"
    scans = 0
    while not done.is_set():
        visitor.ask("scan", what="add", by="damage")
        scans += 1
    return scans


def main() -> None:
    with Server() as server, ThreadPoolExecutor(VISITORS + 2) as pool:
        Visitor(server.port, -1).work(40, 0)
        time.sleep(10)  # for the workers to finish starting
        lone = Visitor(server.port, 0).work(LONE_EDITS, 0.25)
        done, room = threading.Event(), [Visitor(server.port, seed) for seed in range(1, VISITORS + 1)]
        scanning = [pool.submit(_scan_until, done, Visitor(server.port, 100 + seed)) for seed in range(2)]
        started, memory = time.monotonic(), {}
        working = [pool.submit(visitor.work, EDITS // VISITORS, 1.0) for visitor in room]
        while not all(one.done() for one in working):
            time.sleep(0.5)
            made = sum(len(visitor.waits) for visitor in room)
            memory[-(-made * _MEMORY_SAMPLES // EDITS)] = server.megabytes()
        seconds = time.monotonic() - started
        done.set()
        crowd, scans = [wait for one in working for wait in one.result()], sum(one.result() for one in scanning)
    rows = [
        [name, f"{len(waits):,}", *(milliseconds(float(value)) for value in np.percentile(waits, [50, 95, 99]))]
        for name, waits in (("One visitor", lone), (f"{VISITORS} visitors and two scans", crowd))
    ]
    own, workers = (", ".join(f"{memory[at + 1][part]:,.0f}" for at in range(_MEMORY_SAMPLES)) for part in (0, 1))
    publish(
        "classroom",
        table(["", "Edits", "Median, ms", "95th percentile", "99th"], rows)
        + f"\n\nThe 95th percentile is {np.percentile(crowd, 95) / np.percentile(lone, 95):.1f} times the lone "
        f"visitor's. The room made {len(crowd) / seconds:.0f} edits a second with no error, while {scans} scans "
        f"finished. After each further 1,000 edits the server held {own} MB, and its workers {workers} MB.",
    )
