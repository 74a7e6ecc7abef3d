"""Reads the shapes of a problem file as doubles, and counts what a peer's curves make."""

import json
import math
from fractions import Fraction
from pathlib import Path
from typing import Any

Point = list[float]
Shape = dict[str, Any]

TOLERANCE = 1e-7
# Ends nearer than this are one point: well above the peers' tolerance, and well below the corpus's plain features.
JOIN = 1e-5


class Unsupported(Exception):
    """The peer is not set up for this problem."""


def doubles(value: Any) -> Any:
    if isinstance(value, list):
        return [doubles(each) for each in value]
    return float.fromhex(value) if "0x" in str(value) else float(Fraction(value))


def read_shapes(path: Path) -> list[Shape]:
    problem = json.loads(path.read_text(encoding="utf-8-sig"), parse_float=str)
    if problem.get("op") != "intersect":
        raise Unsupported("only intersections are driven")
    return [read_shape(problem[name]) for name in "ab"]


def read_shape(written: Shape) -> Shape:
    kind = written["type"]
    if kind not in ("spline", "plane", "sphere", "cylinder", "torus"):
        raise Unsupported(f"a {kind} is not driven")
    shape = {key: value if key in ("type", "name", "degrees") else doubles(value) for key, value in written.items()}
    if kind == "spline":
        if len(shape["degrees"]) != 2:
            raise Unsupported("only surfaces are driven")
        shape.setdefault("knots", [[0.0] * (degree + 1) + [1.0] * (degree + 1) for degree in shape["degrees"]])
    return shape


def summary(curves: list[tuple[Point, Point]], points: list[Point]) -> dict[str, int]:
    """The components and loops of curves given by their ends, and of single points."""
    nodes: list[Point] = []

    def node(point: Point) -> int:
        for index, known in enumerate(nodes):
            if math.dist(known, point) < JOIN:
                return index
        nodes.append(point)
        return len(nodes) - 1

    edges = [(node(start), node(end)) for start, end in curves]
    for point in points:
        node(point)
    labels = list(range(len(nodes)))
    for start, end in edges:
        old, new = labels[start], labels[end]
        labels = [new if label == old else label for label in labels]
    components = len(set(labels))
    return {"components": components, "loops": len(edges) - len(nodes) + components}
