"""Draws the rows of `ipso study` as an SVG chart of contenders by games: python3 tools/chart_study.py < rows.csv."""

import csv
import statistics
import sys
from html import escape

WIDTH = 116
HEIGHT = 46
MARGIN = 110
# From no successes to all: the ends of the light theme's colour scale.
WORST = (241, 247, 250)
BEST = (90, 84, 200)
# Above this share a cell is dark, and its text white.
DARK = 0.65


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x}" y="{y}" {style}>{escape(words)}</text>'


def cell(x: int, y: int, runs: list[dict[str, str]]) -> str:
    """How many swarms got to the best alone, and the median of the evaluations that those needed."""
    needed = [float(run["evaluations_to_best"]) for run in runs if run["swarm_success"] == "true"]
    share = len(needed) / len(runs)
    colour = ",".join(str(round(a + share * (b - a))) for a, b in zip(WORST, BEST, strict=True))
    ink = 'fill="white"' if share > DARK else 'fill="black"'
    soon = f"in {statistics.median(needed):.0f}" if needed else "never"
    return (
        f'<rect x="{x + 1}" y="{y + 1}" width="{WIDTH - 2}" height="{HEIGHT - 2}" fill="rgb({colour})"/>'
        + text(x + WIDTH / 2, y + 20, f"{len(needed)}/{len(runs)}", f'{ink} font-weight="bold"')
        + text(x + WIDTH / 2, y + 37, soon, f'{ink} font-size="12"')
    )


def chart(rows: list[dict[str, str]]) -> str:
    games = list(dict.fromkeys(row["game"] for row in rows))
    contenders = list(dict.fromkeys(row["contender"] for row in rows))
    width = MARGIN + WIDTH * len(contenders) + 8
    height = HEIGHT * (len(games) + 2)
    parts = [f'<rect width="{width}" height="{height}" fill="white"/>']
    for column, contender in enumerate(contenders):
        parts.append(text(MARGIN + WIDTH * (column + 0.5), HEIGHT - 12, contender))
    for line, game in enumerate(games, start=1):
        parts.append(text(MARGIN / 2, HEIGHT * line + 28, game))
        for column, contender in enumerate(contenders):
            runs = [row for row in rows if row["game"] == game and row["contender"] == contender]
            if runs:
                parts.append(cell(MARGIN + WIDTH * column, HEIGHT * line, runs))
    key = "Runs whose search reached the best without the polish, and the median leader evaluations that they needed"
    parts.append(text(width / 2, height - 18, key, 'font-size="12"'))
    style = 'font-family="sans-serif" font-size="14" text-anchor="middle"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" {style}>'
    return "\n".join([head, *parts, "</svg>"])


if __name__ == "__main__":
    print(chart(list(csv.DictReader(sys.stdin))))
