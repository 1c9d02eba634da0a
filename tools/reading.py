"""Reads a game file of any format. Its formulas will be run as Python, so read only files that you trust."""

import re
from pathlib import Path

import ron
from games import Game, Player
from spelling import NAME, Speller, split

RELATION = "<=|>=|==?"


def read(path: Path) -> Game:
    tree = ron.parse(path.read_text())
    leaders = [tree["leader"]] if "leader" in tree else tree.get("leaders", [])
    followers = tree.get("followers", [])
    speller = Speller(tree.get("constants") or {})
    definitions: dict[str, str] = {}
    if tree["format"] > 1:
        leaders = list(speller.players(leaders))
        followers = list(speller.players(followers))
        definitions = speller.definitions(tree.get("definitions") or {})
    return Game(
        format=int(tree["format"]),
        constants=speller.constants,
        leaders=[_player(node, definitions) for node in leaders],
        followers=[_player(node, definitions) for node in followers],
        definitions={name: _substituted(formula, definitions) for name, formula in definitions.items()},
    )


def _substituted(formula: str, definitions: dict[str, str]) -> str:
    """`formula` in constants and variables alone."""

    def meaning(word: re.Match[str]) -> str:
        return f"({_substituted(definitions[word[0]], definitions)})" if word[0] in definitions else word[0]

    return NAME.sub(meaning, formula)


def _player(node: ron.Node, definitions: dict[str, str]) -> Player:
    sense, objective = node["objective"]
    player = Player(
        bounds={name: tuple(pair) for name, pair in (node["variables"] or {}).items()},
        integers=node.get("integers", []),
        sign=1.0 if sense == "Minimize" else -1.0,
        objective=_substituted(objective, definitions),
        inequalities=[],
        equalities=[],
    )
    for constraint in node.get("subject_to", []):
        left, right = split(constraint, RELATION)
        relation = constraint.removeprefix(left).removesuffix(right)
        difference = f"({right}) - ({left})" if relation == ">=" else f"({left}) - ({right})"
        rows = player.equalities if relation[0] == "=" else player.inequalities
        rows.append(_substituted(difference, definitions))
    return player
