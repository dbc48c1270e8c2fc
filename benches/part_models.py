"""The scripts in models/ that have blends, which of the peers only Open CASCADE can build."""

import math
from collections.abc import Callable
from itertools import product

import build123d as cad

from kernels import Kernel, Shape


def edges_where(shape: Shape, test: Callable[[Shape], bool]) -> list[Shape]:
    """The edges whose middle passes `test`."""
    return [edge for edge in shape.edges() if test(edge @ 0.5)]


def near(a: float, b: float) -> bool:
    return abs(a - b) < 1e-3


def bracket(k: Kernel) -> Shape:
    body = k.union([k.box(50, 40, 5), k.box(5, 40, 35)])
    body = body.fillet(6, edges_where(body, lambda p: near(p.X, 5) and near(p.Z, 5)))
    body = body.fillet(2, edges_where(body, lambda p: near(p.Y, 20) and not (4 < p.X < 12 and 4 < p.Z < 12)))
    screw = k.union([k.rod(2.25, 5), k.move(cad.Solid.make_cone(2.25, 4, 1.75), 0, 0, 3.25)])
    return k.cut(body, [k.move(screw, 35, y, 0) for y in (10, 30)])


def flange(k: Kernel) -> Shape:
    body = k.union([k.rod(32, 8), k.rod(13, 25)])
    body = body.fillet(3, edges_where(body, lambda p: near(p.Z, 8) and math.hypot(p.X, p.Y) < 14))
    body = k.cut(body, [k.rod(8, 25)])
    body = body.chamfer(1, None, edges_where(body, lambda p: near(p.Z, 25)))
    bolt = k.move(k.union([k.rod(2.75, 8), k.move(k.rod(4.75, 4), 0, 0, 4)]), 24, 0, 0)
    return k.cut(body, [k.turn(bolt, 0, 0, 60 * i) for i in range(6)])


def enclosure(k: Kernel) -> Shape:
    body = k.box(80, 50, 25)
    body = body.fillet(6, body.edges().filter_by(cad.Axis.Z))
    body = body.fillet(3, edges_where(body, lambda p: near(p.Z, 0)))
    return cad.offset(body, -2, openings=body.faces().sort_by(cad.Axis.Z)[-1], kind=cad.Kind.INTERSECTION)


def tee(k: Kernel) -> Shape:
    body = k.union([k.turn(k.move(k.rod(10, 60), 0, 0, -30), 0, 90, 0), k.rod(6, 25)])
    return body.fillet(2, edges_where(body, lambda p: near(math.hypot(p.X, p.Y), 6) and 7 < p.Z < 11))


def handwheel(k: Kernel) -> Shape:
    rim = cad.Solid.make_torus(48, 7) & k.move(k.rod(110, 13), 0, 0, -6.5)
    hub = k.move(k.rod(14, 22), 0, 0, -11)
    hub = hub.fillet(2, edges_where(hub, lambda p: near(p.Z, 11)))
    hub = hub.chamfer(1, None, edges_where(hub, lambda p: near(p.Z, -11)))
    body = k.union([hub, rim, *(k.turn(k.rod(4, 48), 0, 90, 72 * i) for i in range(5))])
    curves = [edge for edge in body.edges() if edge.geom_type not in (cad.GeomType.LINE, cad.GeomType.CIRCLE)]
    body = k.cut(body.fillet(2, curves), [k.move(k.rod(3.3, 22), 0, 0, -11), k.move(k.rod(7, 3), 0, 0, 8)])
    return k.cut(body, [k.move(k.box(9, 9, 12), -4.5, -4.5, -11)])


def holes_100_rounded(k: Kernel) -> Shape:
    drills = [k.move(k.rod(3, 5), x, y, 0) for x, y in product(range(10, 110, 10), repeat=2)]
    body = k.cut(k.box(110, 110, 5), drills)
    return body.fillet(0.5, [edge for edge in body.edges().filter_by(cad.GeomType.CIRCLE) if near((edge @ 0).Z, 5)])


MODELS: list[Callable[[Kernel], Shape]] = [bracket, flange, enclosure, tee, handwheel, holes_100_rounded]
