"""Pairs of wavy bicubic surfaces of any size, with the same density of knots and waves."""

import math
from collections.abc import Callable
from typing import Any

SPACING = 0.32


def surface(side: int, shift: float, height: Callable[[float, float], float]) -> dict[str, Any]:
    inner = [round(shift + SPACING * (k + 0.2 * math.sin(7.0 * k + shift)), 3) for k in range(side - 2)]
    knots = [inner[0]] * 3 + inner + [inner[-1]] * 3
    places = [round(sum(knots[k + 1 : k + 4]) / 3, 4) for k in range(side)]
    points = [[[x, y, round(height(x, y), 4)] for y in places] for x in places]
    return {"type": "spline", "degrees": [3, 3], "knots": [knots, knots], "points": points}


def problem(side: int) -> dict[str, Any]:
    """Two surfaces with `side` by `side` control points."""
    return {
        "op": "intersect",
        "a": surface(side, 0.0, lambda x, y: 0.5 * math.sin(1.7 * x) * math.cos(1.3 * y)),
        "b": surface(side, 0.137, lambda x, y: 0.4 * math.cos(1.1 * x + 0.3) * math.sin(1.9 * y) + 0.11),
    }
