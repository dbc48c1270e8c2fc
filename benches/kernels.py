"""The two peers behind one small interface. Both mesh to 0.01 mm, as geo does by default."""

import math
from collections.abc import Sequence
from typing import Any, Protocol

import build123d as cad
from manifold3d import Manifold, OpType
from OCP.BRepMesh import BRepMesh_IncrementalMesh

TOLERANCE = 0.01
Shape = Any


class Kernel(Protocol):
    """Boxes have a corner at the origin, and rods stand on it. Turns are about X, then Y, then Z, in degrees."""

    def box(self, x: float, y: float, z: float) -> Shape: ...
    def rod(self, radius: float, height: float) -> Shape: ...
    def ball(self, radius: float) -> Shape: ...
    def move(self, shape: Shape, x: float, y: float, z: float) -> Shape: ...
    def turn(self, shape: Shape, x: float, y: float, z: float) -> Shape: ...
    def union(self, shapes: Sequence[Shape]) -> Shape: ...
    def cut(self, shape: Shape, tools: Sequence[Shape]) -> Shape: ...
    def mesh(self, shape: Shape) -> None: ...
    def volume(self, shape: Shape) -> float: ...


class OpenCascade:
    def box(self, x: float, y: float, z: float) -> Shape:
        return cad.Solid.make_box(x, y, z)

    def rod(self, radius: float, height: float) -> Shape:
        return cad.Solid.make_cylinder(radius, height)

    def ball(self, radius: float) -> Shape:
        return cad.Solid.make_sphere(radius)

    def move(self, shape: Shape, x: float, y: float, z: float) -> Shape:
        return shape.moved(cad.Location((x, y, z)))

    def turn(self, shape: Shape, x: float, y: float, z: float) -> Shape:
        for axis, angle in ((cad.Axis.X, x), (cad.Axis.Y, y), (cad.Axis.Z, z)):
            shape = shape.rotate(axis, angle) if angle else shape
        return shape

    def union(self, shapes: Sequence[Shape]) -> Shape:
        return self.whole(shapes[0].fuse(*shapes[1:]))

    def cut(self, shape: Shape, tools: Sequence[Shape]) -> Shape:
        return self.whole(shape.cut(*tools))

    def mesh(self, shape: Shape) -> None:
        BRepMesh_IncrementalMesh(shape.wrapped, TOLERANCE, False, 0.5, True)

    def volume(self, shape: Shape) -> float:
        return float(shape.volume)

    @staticmethod
    def whole(result: Shape) -> Shape:
        return cad.Compound(result) if isinstance(result, list) else result


class ManifoldCpp:
    def box(self, x: float, y: float, z: float) -> Shape:
        return Manifold.cube((x, y, z))

    def rod(self, radius: float, height: float) -> Shape:
        return Manifold.cylinder(height, radius, radius, self.segments(radius, TOLERANCE))

    def ball(self, radius: float) -> Shape:
        return Manifold.sphere(radius, self.segments(radius, TOLERANCE / 2))

    def move(self, shape: Shape, x: float, y: float, z: float) -> Shape:
        return shape.translate((x, y, z))

    def turn(self, shape: Shape, x: float, y: float, z: float) -> Shape:
        return shape.rotate((x, y, z))

    def union(self, shapes: Sequence[Shape]) -> Shape:
        return Manifold.batch_boolean(list(shapes), OpType.Add)

    def cut(self, shape: Shape, tools: Sequence[Shape]) -> Shape:
        return Manifold.batch_boolean([shape, *tools], OpType.Subtract)

    def mesh(self, shape: Shape) -> None:
        shape.to_mesh()

    def volume(self, shape: Shape) -> float:
        return float(shape.volume())

    @staticmethod
    def segments(radius: float, sag: float) -> int:
        return math.ceil(math.pi / math.acos(1 - sag / radius))
