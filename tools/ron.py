"""Parses the plain RON of game files; not a general RON parser."""

import json
import re
from typing import Any

import numpy as np

Node = dict[str, Any]

TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|//[^\n]*|[-+]?[\w.]+(?:[-+]\d+)?|\S')


def parse(text: str) -> Node:
    """Structs and maps become dictionaries, tuples and lists become lists, and an objective is (sense, formula)."""
    tokens = [token for token in TOKEN.findall(text) if not token.startswith("//")]
    tree: Node = _value(tokens[::-1])
    return tree


def _value(stack: list[str]) -> Any:
    """Pops one value, untyped as `json.loads` would give it."""
    token = stack.pop()
    if token in ("Minimize", "Maximize"):
        return token, _value(stack)[0]
    if token not in ("(", "[", "{"):
        return json.loads(token) if token[0] == '"' else np.float64(token)
    items = []
    fields = {}
    while stack[-1] not in (")", "]", "}"):
        if stack[-2] == ":":
            key = stack.pop().strip('"')
            stack.pop()
            fields[key] = _value(stack)
        else:
            items.append(_value(stack))
        if stack[-1] == ",":
            stack.pop()
    stack.pop()
    return fields or items
