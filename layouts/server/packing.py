"""Answers as JSON. Arrays travel as base64, which is quick at both ends and carries NaN."""

import base64
import json
from typing import Any

import numpy as np

_WIRE_TYPES = {"f": ("$f32", "<f4"), "i": ("$i32", "<i4"), "u": ("$u8", "u1"), "b": ("$u8", "u1")}


def _packed(value: Any) -> Any:
    if isinstance(value, bytes):
        return {"$u8": base64.b64encode(value).decode()}
    if isinstance(value, np.ndarray) and value.dtype.kind in _WIRE_TYPES:
        tag, kind = _WIRE_TYPES[value.dtype.kind]
        return {tag: base64.b64encode(value.astype(kind).tobytes()).decode()}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return value.to_plotly_json()  # a Dash component


def pack(document: Any) -> bytes:
    return json.dumps(document, default=_packed, separators=(",", ":"), allow_nan=False).encode()
