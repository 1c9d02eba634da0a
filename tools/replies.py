"""Searches for a player's best reply, with every other player held still."""

import itertools
import math
import re
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from scipy.optimize import minimize

from games import Array, Game, Player, Point

if TYPE_CHECKING:
    from scipy.optimize._typing import Constraint  # named only in SciPy's stubs

WINDOW = 100.0  # how far an unbounded variable is sampled from the point under test
SAMPLES = 20_000
LARGEST_LATTICE = 2**20  # a player with only integers and no more moves than this has each one tried
ROUNDING = 1e-12  # how far a descent may break a constraint and still count
JUMP = re.compile(r"\b(if|floor|ceil|round|sign)\(")


def local_reply(game: Game, player: Player, point: Point, start: Array) -> Point:
    """The point that SLSQP reaches from `start`, with the integers held still too."""

    def moved(y: Array) -> Point:
        return point | dict(zip(player.bounds, y, strict=True))

    def signed(sign: float, formula: str) -> Callable[[Array], float]:
        return lambda y: sign * game.value(formula, moved(y))

    first = moved(start)
    bounds = player.bounds | {name: (first[name], first[name]) for name in player.integers}
    rows: list[Constraint] = [{"type": "ineq", "fun": signed(-1, g)} for g in player.inequalities]
    rows += [{"type": "eq", "fun": signed(1, h)} for h in player.equalities]
    found = minimize(
        signed(player.sign, player.objective),
        start,
        method="SLSQP",
        bounds=list(bounds.values()),
        constraints=rows,
        options={"ftol": 1e-13},
    )
    return moved(found.x)


def regret(game: Game, player: Player, point: Point) -> float:
    """What the player gains by moving alone: dense sampling, then SLSQP from the best samples."""
    here = np.array([point[name] for name in player.bounds])
    cloud = _moves(player, here)
    batch: dict[str, float | Array] = {**point, **dict(zip(player.bounds, cloud.T, strict=True))}
    costs = player.sign * game.value(player.objective, batch) + np.zeros(len(cloud))
    costs = np.where((game.violations(player, batch) <= 0) & np.isfinite(costs), costs, np.inf)
    now = game.cost(player, point)
    best = min(now, costs.min())
    if len(player.integers) < len(player.bounds):
        # A hair outside a constraint may lie across a jump, which is no gain that a feasible move has.
        slack = 0.0 if JUMP.search(player.objective) and not player.equalities else ROUNDING
        for start in [here, *cloud[np.argsort(costs)[:4]], *cloud[:6]]:
            reply = local_reply(game, player, point, start)
            if game.violation(player, reply) <= slack:
                best = min(best, game.cost(player, reply))
    return float(now - best)


def _moves(player: Player, here: Array) -> Array:
    """Moves to try, one to a row: all of a small lattice, or else samples, half of them drawn in towards `here`."""
    low, high = np.array(list(player.bounds.values()), float).reshape(-1, 2).T
    low = np.where(np.isinf(low), here - WINDOW, low)
    high = np.where(np.isinf(high), here + WINDOW, high)
    is_whole = np.array([name in player.integers for name in player.bounds], bool)
    if is_whole.all() and math.prod(high - low + 1) <= LARGEST_LATTICE:
        axes = [np.arange(np.ceil(first), np.floor(last) + 1) for first, last in zip(low, high, strict=True)]
        return np.array(list(itertools.product(*axes)))
    rng = np.random.default_rng(0)
    uniform = rng.uniform(low, high, (SAMPLES, len(here)))
    cloud: Array = here + (uniform - here) * rng.choice([1.0, 1.0, 0.1, 0.01], (SAMPLES, 1))
    cloud[:, is_whole] = np.round(cloud[:, is_whole])
    return cloud
