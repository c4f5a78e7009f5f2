"""How responses leave: compressed, and under a policy that keeps the page to its own host."""

import gzip
import threading
from collections import OrderedDict

from flask import Flask, Response, request

# Dash starts from an inline script, and plotly styles inline and rasterises through blobs.
_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; form-action 'none'; object-src 'none'"
_TEXT_TYPES = ("text/", "application/json", "application/javascript", "image/svg")
_LOOPBACK = ("127.0.0.1", "::1")
_MOST_FILES = 100


class _Compressed:
    """Scripts are compressed once, not once for each student: plotly.js alone takes a quarter of a second."""

    def __init__(self) -> None:
        self._files: OrderedDict[tuple[int, int], bytes] = OrderedDict()
        self._lock = threading.Lock()

    def of(self, content: bytes) -> bytes:
        key = (len(content), hash(content))
        with self._lock:
            if key not in self._files:
                self._files[key] = gzip.compress(content, 6)
                if len(self._files) > _MOST_FILES:
                    self._files.popitem(last=False)
            return self._files[key]


def add_delivery(server: Flask) -> None:
    compressed = _Compressed()

    @server.after_request
    def deliver(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = _POLICY
        response.headers["X-Content-Type-Options"] = "nosniff"
        is_file = request.path.startswith(("/assets/", "/_dash-component-suites/"))
        is_text = (response.mimetype or "").startswith(_TEXT_TYPES)
        # On the same machine an answer arrives sooner as it is.
        worthwhile = request.method == "GET" or request.remote_addr not in _LOOPBACK
        if response.status_code == 200 and is_text and worthwhile and request.accept_encodings["gzip"]:
            response.direct_passthrough = False
            content = response.get_data()
            if len(content) > 1000:
                response.set_data(compressed.of(content) if is_file else gzip.compress(content, 1))
                response.headers["Content-Encoding"] = "gzip"
                response.vary.add("Accept-Encoding")
        return response
