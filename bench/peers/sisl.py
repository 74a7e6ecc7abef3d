"""Intersects two surfaces with SISL: `sisl.py PROBLEM.json [REPEATS]` prints a summary and the best time.

It runs `sisl_driver`, which must lie beside the Python interpreter.
"""

import json
import math
import subprocess
import sys
from pathlib import Path

from problem import TOLERANCE, Point, Shape, Unsupported, read_shapes, summary

CIRCLE = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
CIRCLE_KNOTS = [0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 4.0, 4.0, 4.0]


def unit(vector: Point) -> Point:
    return [each / math.hypot(*vector) for each in vector]


def cross(a: Point, b: Point) -> Point:
    return [a[k - 2] * b[k - 1] - a[k - 1] * b[k - 2] for k in range(3)]


def torus_as_spline(torus: Shape) -> Shape:
    up = unit(torus["axis"])
    least = min(range(3), key=lambda k: abs(up[k]))
    east = unit(cross(up, [float(k == least) for k in range(3)]))
    north = cross(up, east)

    def point(x: int, y: int, out: int, height: int) -> Point:
        reach = torus["major"] + out * torus["minor"]
        return [
            torus["center"][k] + reach * (x * east[k] + y * north[k]) + height * torus["minor"] * up[k]
            for k in range(3)
        ]

    return {
        "type": "spline",
        "degrees": [2, 2],
        "knots": [CIRCLE_KNOTS, CIRCLE_KNOTS],
        "points": [[point(*around, *across) for across in CIRCLE] for around in CIRCLE],
        "weights": [[math.sqrt(0.5) ** (i % 2 + j % 2) for j in range(9)] for i in range(9)],
    }


def encoded(shape: Shape) -> list[float]:
    if shape["type"] == "sphere":
        return [*shape["center"], shape["radius"]]
    rows, columns, weights = len(shape["points"]), len(shape["points"][0]), shape.get("weights")
    values = [rows, columns, *(degree + 1 for degree in shape["degrees"]), int(weights is not None)]
    values += shape["knots"][0] + shape["knots"][1]
    for j in range(columns):
        for i in range(rows):
            point = shape["points"][i][j]
            values += [each * weights[i][j] for each in (*point, 1.0)] if weights else point
    return values


def main() -> int:
    try:
        shapes = [torus_as_spline(each) if each["type"] == "torus" else each for each in read_shapes(Path(sys.argv[1]))]
        a, b = sorted(shapes, key=lambda shape: shape["type"] != "spline")
        if a["type"] != "spline" or b["type"] not in ("spline", "sphere"):
            raise Unsupported("only a spline or torus with a spline, torus or sphere is driven")
    except Unsupported as cause:
        print(cause, file=sys.stderr)
        return 2
    repeats = int(sys.argv[2]) if len(sys.argv) > 2 else 1
    text = " ".join(map(repr, [TOLERANCE, repeats, int(b["type"] == "sphere"), *encoded(a), *encoded(b)]))
    driver = Path(sys.executable).with_name("sisl_driver")
    done = subprocess.run([driver], input=text, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        print("SISL did not finish", file=sys.stderr)
        return 1
    rows: dict[str, list[list[float]]] = {"seconds": [], "curve": [], "point": []}
    for words in map(str.split, done.stdout.splitlines()):
        if words and words[0] in rows:
            rows[words[0]].append([float(word) for word in words[1:]])
    counts = summary([(row[:3], row[3:]) for row in rows["curve"]], rows["point"])
    print(json.dumps({"summary": counts, "seconds": min(rows["seconds"])[0]}))
    return 0


if __name__ == "__main__":
    sys.exit(main())
