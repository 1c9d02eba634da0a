"""Spells a game's families out as plain names and formulas: `sum(j in 1..2, q_j)` becomes `((q_1) + (q_2))`."""

import math
import re
from collections.abc import Iterator
from typing import Any

from ron import Node

Indices = dict[str, int]

NAME = re.compile(r"\b[A-Za-z]\w*")
RANGE = re.compile(r"\s*(\w+) in (.+?)\.\.(.+?)(?: if (.+))?")


def split(text: str, separator: str = ",") -> list[str]:
    """`text` cut at the matches of `separator` that stand outside all brackets."""
    parts = [""]
    depth = 0
    for number, piece in enumerate(re.split(f"({separator})", text)):
        is_separator = number % 2 == 1
        if is_separator and depth == 0:
            parts.append("")
        else:
            parts[-1] += piece
            depth += piece.count("(") + piece.count("{") - piece.count(")") - piece.count("}")
    return parts


def _flat_constants(name: str, value: Any) -> Iterator[tuple[str, float]]:
    if isinstance(value, list):
        for index, member in enumerate(value, 1):
            yield from _flat_constants(f"{name}_{index}", member)
    else:
        yield name, value


class Speller:
    def __init__(self, constants: Node):
        self.constants = dict(pair for name, value in constants.items() for pair in _flat_constants(name, value))
        self.counts: set[str] = set()  # the constants that end a range, and so may be subscripts

    def players(self, nodes: list[Node]) -> Iterator[Node]:
        """Each player that `nodes` stand for, as format 1 would write it."""
        for node in nodes:
            for at in self._ranges(split(node["for"]) if "for" in node else [], {}):
                sense, objective = node["objective"]
                yield {
                    "variables": {
                        name: [self._number(end, inner) if isinstance(end, str) else end for end in pair]
                        for text, pair in (node["variables"] or {}).items()
                        for name, inner in self._members(text, at)
                    },
                    "integers": [name for text in node.get("integers", []) for name, _ in self._members(text, at)],
                    "objective": (sense, self._formula(objective, at)),
                    "subject_to": [row for text in node.get("subject_to", []) for row, _ in self._members(text, at)],
                }

    def definitions(self, node: dict[str, str]) -> dict[str, str]:
        return {name: self._formula(body, at) for text, body in node.items() for name, at in self._members(text, {})}

    def _number(self, text: str, at: Indices) -> float:
        value: float = eval(self._formula(text, at).replace("^", "**"), {"inf": math.inf}, self.constants)
        return value

    def _whole(self, text: str, at: Indices) -> int:
        return round(self._number(text, at))

    def _ranges(self, heads: list[str], at: Indices) -> Iterator[Indices]:
        """Each setting of the indices in heads such as `j in 1..n if j != i`."""
        if not heads:
            yield at
            return
        found = RANGE.fullmatch(heads[0])
        if found is None:
            raise ValueError(f"`{heads[0].strip()}` is not a range such as `i in 1..n`")
        index, first, last, test = found.groups()
        self.counts.add(last.strip())
        for value in range(self._whole(first, at), self._whole(last, at) + 1):
            inner = at | {index: value}
            if test is None or self._number(test, inner):
                yield from self._ranges(heads[1:], inner)

    def _members(self, text: str, at: Indices) -> Iterator[tuple[str, Indices]]:
        """Each member of `x_j for j in 1..m`, with its indices."""
        body, _, heads = text.partition(" for ")
        for inner in self._ranges(split(heads) if heads else [], at):
            yield self._formula(body, inner), inner

    def _formula(self, text: str, at: Indices) -> str:
        found = re.search(r"\b(sum|prod)\(", text)
        if found is None:
            return self._indexed(text, at)
        end = found.end()
        depth = 1
        while depth:
            depth += (text[end] == "(") - (text[end] == ")")
            end += 1
        *heads, body = split(text[found.end() : end - 1])
        terms = [f"({self._formula(body, inner).strip()})" for inner in self._ranges(heads, at)]
        joined = " + ".join(terms or ["0"]) if found[1] == "sum" else "*".join(terms or ["1"])
        return f"{self._indexed(text[: found.start()], at)}({joined}){self._formula(text[end:], at)}"

    def _indexed(self, text: str, at: Indices) -> str:
        """`text` with numbers for its indices, in subscripts and out of them."""

        def braced(found: re.Match[str]) -> str:
            return "".join(f"_{self._whole(part, at)}" for part in found[1].split(","))

        def bare(found: re.Match[str]) -> str:
            is_count = found[1] in self.counts and found[1] in self.constants
            return f"_{self._whole(found[1], at)}" if found[1] in at or is_count else found[0]

        text = re.sub(r"_\{([^}]*)\}", braced, text)
        text = re.sub(r"_([A-Za-z]\w*)", bare, text)
        return NAME.sub(lambda word: str(at.get(word[0], word[0])), text)
