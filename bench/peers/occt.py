"""Intersects two surfaces with Open CASCADE: `occt.py PROBLEM.json [REPEATS]` prints a summary and the best time."""

import json
import sys
import time
from itertools import groupby
from pathlib import Path
from typing import Any

from OCP.collections import Array1_double, Array1_int, Array2_double, Array2_gp_Pnt
from OCP.Geom import (
    Geom_BSplineSurface,
    Geom_CylindricalSurface,
    Geom_Plane,
    Geom_SphericalSurface,
    Geom_ToroidalSurface,
)
from OCP.GeomAPI import GeomAPI_IntSS
from OCP.gp import gp_Ax3, gp_Dir, gp_Pnt

from problem import TOLERANCE, Point, Shape, Unsupported, read_shapes, summary


def filled(array_type: Any, values: list[Any]) -> Any:
    array = array_type(1, len(values))
    for index, value in enumerate(values, 1):
        array.SetValue(index, value)
    return array


def spline(shape: Shape) -> Any:
    rows, columns = len(shape["points"]), len(shape["points"][0])
    poles, weights = Array2_gp_Pnt(1, rows, 1, columns), Array2_double(1, rows, 1, columns)
    for i in range(rows):
        for j in range(columns):
            poles.SetValue(i + 1, j + 1, gp_Pnt(*shape["points"][i][j]))
            weights.SetValue(i + 1, j + 1, shape["weights"][i][j] if "weights" in shape else 1.0)
    runs = [[(knot, len(list(run))) for knot, run in groupby(knots)] for knots in shape["knots"]]
    knots = [filled(Array1_double, [knot for knot, _ in each]) for each in runs]
    multiplicities = [filled(Array1_int, [count for _, count in each]) for each in runs]
    return Geom_BSplineSurface(poles, weights, *knots, *multiplicities, *shape["degrees"])


def surface(shape: Shape) -> Any:
    def frame(origin: str, axis: Point) -> Any:
        return gp_Ax3(gp_Pnt(*shape[origin]), gp_Dir(*axis))

    match shape["type"]:
        case "plane":
            return Geom_Plane(frame("point", shape["normal"]))
        case "sphere":
            return Geom_SphericalSurface(frame("center", [0.0, 0.0, 1.0]), shape["radius"])
        case "cylinder":
            return Geom_CylindricalSurface(frame("point", shape["axis"]), shape["radius"])
        case "torus":
            return Geom_ToroidalSurface(frame("center", shape["axis"]), shape["major"], shape["minor"])
        case _:
            return spline(shape)


def ends(curve: Any) -> tuple[Point, Point]:
    return list(curve.Value(curve.FirstParameter()).Coord()), list(curve.Value(curve.LastParameter()).Coord())


def main() -> int:
    try:
        a, b = map(surface, read_shapes(Path(sys.argv[1])))
    except Unsupported as cause:
        print(cause, file=sys.stderr)
        return 2
    times = []
    for _ in range(int(sys.argv[2]) if len(sys.argv) > 2 else 1):
        start = time.perf_counter()
        intersection = GeomAPI_IntSS(a, b, TOLERANCE)
        times.append(time.perf_counter() - start)
    if not intersection.IsDone():
        print("Open CASCADE did not finish", file=sys.stderr)
        return 1
    curves = [ends(intersection.Line(index + 1)) for index in range(intersection.NbLines())]
    print(json.dumps({"summary": summary(curves, []), "seconds": min(times)}))
    return 0


if __name__ == "__main__":
    sys.exit(main())
