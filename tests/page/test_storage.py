"""What version 1 left in a browser opens whole. These samples never change."""

import hashlib
import json

from .driver import expect

NETWORK = (
    '{"name":"line","nodes":{"id":["a","b","c"],"generation":[3,0,0],"demand":[0,0,3],"x":[0,1,2],"y":[0,1,0]},'
    '"links":{"source":["a","b"],"target":["b","c"]}}'
)
KEY = hashlib.sha256(NETWORK.encode()).hexdigest()
WORK = {
    "version": 1,
    "present": {
        "network": {"upload": KEY, "name": "line"},
        "edits": [{"kind": "add_link", "source": "a", "target": "c"}],
        "model": "flow",
        "settings": {"tolerance": 0.5},
        "positions": {"b": [1, -1]},
    },
    "past": [
        {
            "whole": True,
            "scenario": {
                "network": {"catalogue": "paper-8", "parameters": {}},
                "edits": [{"kind": "add_link", "source": "2", "target": "4"}],
                "model": "messaging",
                "settings": {},
                "positions": {},
            },
        }
    ],
    "future": [],
}
STORE = """([key, network, work]) => new Promise((resolve) => {
  localStorage.setItem("braess.work", work);
  localStorage.setItem("braess.theme", '"dark"');
  const opening = indexedDB.open("braess", 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore("files", { keyPath: "key" })
    .put({ key, kind: "network", name: "line", content: new Blob([network]) });
  opening.onsuccess = () => resolve(opening.result.close());
})"""


def test_version_1_of_browser_storage_still_opens(visitor):
    visitor.page.route(
        "**/blank", lambda route: route.fulfill(content_type="text/html", body="<link rel=icon href=data:,>")
    )
    visitor.page.goto(f"{visitor.url}/blank")
    visitor.page.evaluate(STORE, [KEY, NETWORK, json.dumps(WORK)])
    expect(visitor.go()("#verdict")).to_contain_text("from 3 to 1")  # a third goes the long way round
    expect(visitor("html")).to_have_attribute("data-theme", "dark")
    expect(visitor("#settings [name=tolerance]")).to_have_value("0.5")
    assert visitor.node_place("b")[1] > visitor.node_place("a")[1]
    visitor.press("#undo")
    expect(visitor("#verdict")).to_contain_text("4.75")
