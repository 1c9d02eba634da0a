"""Judges a solver's JSON against a game and its entry in expected.json.

Each check returns what is wrong, or None. A message that starts with FALSE marks a claim that is untrue.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from games import Game, Point, as_numpy
from replies import regret

Json = dict[str, Any]

# Shares of a payoff's size.
REGRET = 1e-6  # what the verdict `equilibrium` promises
REPORTED = 1e-9  # a reported value and its formula's differ only by rounding
BOUND = 1e-5  # a known optimum is itself only this exact
PROVED = 2e-3  # twice the gap that `leader_proof` promises

REPLY = 1e-6  # what the first follower may gain by a known better move
EFFICIENT = 1e-2  # enough to tell tied optima apart
MATCH = 1e-3  # for a variable or a definition, as a share of its size


@dataclass
class Expected:
    """One entry of expected.json. tools/README.md explains the keys."""

    is_solvable: bool
    leader_value: float | None = None
    within: float = 1e-4
    unit: float = 1.0
    slack: float = 1e-6
    leader_values: list[float] = field(default_factory=list)
    variables: Point = field(default_factory=dict)
    efficient: Point = field(default_factory=dict)
    reply: Point = field(default_factory=dict)

    @staticmethod
    def of(entry: Json) -> "Expected":
        """An absent `leader_value` means that there is not one leader, and a null one that there is no solution."""
        known = {key.name: entry[key.name] for key in fields(Expected) if key.name in entry}
        return Expected(is_solvable=entry.get("leader_value", 0) is not None, **known)

    def size(self, payoff: float) -> float:
        return max(self.unit, abs(payoff))


def judge(result: Json, game: Game, expected: Expected) -> str | None:
    if result["verdict"] != "equilibrium":
        return f"verdict {result['verdict']}" if expected.is_solvable else None
    solution = result["solutions"][0]
    point = as_numpy(solution["variables"])
    if why := _missed_reply(game, point, expected):
        return why
    if len(game.leaders) == 1:
        why = (
            _false_bound(result, game, expected)
            or _instability(game, point, expected)
            or _wrong_value(game, point, solution["leader_value"], expected)
        )
    elif expected.is_solvable:
        why = _instability(game, point, expected)
    else:
        why = "FALSE: an equilibrium of a game that has none"
    return (
        why
        or _unearned(solution.get("leader_values", []), expected)
        or _inefficiency(point, expected)
        or _mismatch(point, expected.variables)
        or _mismatch(solution.get("definitions", {}), game.defined(point))
    )


def _missed_reply(game: Game, point: Point, expected: Expected) -> str | None:
    if not expected.reply:
        return None
    follower = game.followers[0]
    gain = game.cost(follower, point) - game.cost(follower, point | expected.reply)
    return f"FALSE: follower 1 gains {gain:.3g} by moving" if gain > REPLY else None


def _false_bound(result: Json, game: Game, expected: Expected) -> str | None:
    """A bound on the leader must not cut off the known optimum, and a move called proved must be near it."""
    best = expected.leader_value
    if best is None:
        return None
    bound = result.get("leader_bound")
    if bound is not None and game.leader.sign * (bound - best) > BOUND * expected.size(best):
        return f"FALSE: the leader's bound {bound:.7g} cuts off the optimum {best:.7g}"
    error = abs(result["solutions"][0]["leader_value"] - best)
    if result.get("leader_proof") == "proved" and error > PROVED * expected.size(best):
        return f"FALSE: the leader's move is called proved, and the optimum is {best:.7g}"
    return None


def _instability(game: Game, point: Point, expected: Expected) -> str | None:
    """Why `point` is infeasible, or some follower would leave it."""
    for player in game.players:
        violation = game.violation(player, point)
        if not violation <= expected.slack:
            return f"FALSE: a constraint is broken by {violation:.3g}"
    for number, follower in enumerate(game.followers, 1):
        gain = regret(game, follower, point)
        if not gain <= REGRET * expected.size(game.cost(follower, point)):
            return f"FALSE: follower {number} gains {gain:.3g} by moving"
    return None


def _wrong_value(game: Game, point: Point, reported: float, expected: Expected) -> str | None:
    value = game.value(game.leader.objective, point)
    if not expected.is_solvable:
        return f"FALSE: leader gets {value:.7g} in a game with no solution"
    best = expected.leader_value
    if best is None:
        return "expected.json gives no leader_value"
    shortfall = game.leader.sign * (value - best)
    if not abs(shortfall) <= expected.within * expected.size(best):
        kind = "too good" if shortfall < 0 else "short"
        return f"{kind}: leader gets {value:.7g}, the optimum is {best:.7g}"
    if abs(reported - value) > REPORTED * expected.size(value):
        return f"FALSE: reports {reported}, its point gives {value}"
    return None


def _unearned(payoffs: list[float], expected: Expected) -> str | None:
    for found, wanted in zip(payoffs, expected.leader_values, strict=False):
        if abs(found - wanted) > expected.within * expected.size(wanted):
            return f"FALSE: a leader gets {found:.7g}, and can get only {wanted:.7g}"
    return None


def _inefficiency(point: Point, expected: Expected) -> str | None:
    for name, wanted in expected.efficient.items():
        if abs(point[name] - wanted) > EFFICIENT:
            return f"not the efficient one: {name} = {point[name]:.5g}, not {wanted}"
    return None


def _mismatch(found: Mapping[str, float | None], wanted: Point) -> str | None:
    for name, value in wanted.items():
        given = found.get(name)
        if given is None or not abs(given - value) <= MATCH * max(1, abs(value)):
            return f"{name} = {given}, not {value:.7g}"
    return None
