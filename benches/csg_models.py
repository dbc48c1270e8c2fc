"""The scripts in models/ that need only set operations, for either peer."""

import math
from collections.abc import Callable, Iterator
from itertools import product

from kernels import Kernel, Shape


def golf_ball(k: Kernel) -> Shape:
    def dimple(i: int) -> Shape:
        z, angle = 1 - (2 * i + 1) / 100, math.radians(137.508 * i)
        reach = 22 * math.sqrt(1 - z * z)
        return k.move(k.ball(3), reach * math.cos(angle), reach * math.sin(angle), 22 * z)

    return k.cut(k.ball(20), [dimple(i) for i in range(100)])


def holes_900(k: Kernel) -> Shape:
    return k.cut(k.box(310, 310, 5), [k.move(k.rod(3, 5), x, y, 0) for x, y in product(range(10, 310, 10), repeat=2)])


def holes_one_by_one(k: Kernel) -> Shape:
    plate = k.box(210, 110, 5)
    for x, y in product(range(10, 210, 10), range(10, 110, 10)):
        plate = k.cut(plate, [k.move(k.rod(3, 7), x, y, -1)])
    return plate


def three_ways(k: Kernel, shape: Shape) -> list[Shape]:
    return [shape, k.turn(shape, 90, 0, 0), k.turn(shape, 0, 90, 0)]


def lattice(k: Kernel) -> Shape:
    places = product([7 * i - 17.5 for i in range(6)], repeat=2)
    return k.union(three_ways(k, k.union([k.move(k.rod(1, 40), x, y, -20) for x, y in places])))


def menger_4(k: Kernel) -> Shape:
    def bars(x: float, y: float, side: float) -> Iterator[Shape]:
        yield k.move(k.box(side, side, 83), x + side, y + side, -41.5)
        for i, j in product(range(3), repeat=2):
            if side > 1 and (i, j) != (1, 1):
                yield from bars(x + i * side, y + j * side, side / 3)

    return k.cut(k.move(k.box(81, 81, 81), -40.5, -40.5, -40.5), three_ways(k, k.union(list(bars(-40.5, -40.5, 27)))))


def perforated_tube(k: Kernel) -> Shape:
    drill = k.turn(k.rod(2, 8), 0, 90, 0)
    places = product(range(15), range(24))
    drills = [k.turn(k.move(drill, 25, 0, 8 + 6 * row), 0, 0, 15 * i + 7.5 * row) for row, i in places]
    return k.cut(k.cut(k.rod(30, 100), [k.rod(28, 100)]), drills)


def spheres_64(k: Kernel) -> Shape:
    return k.union([k.move(k.ball(6), x, y, z) for x, y, z in product(range(0, 40, 10), repeat=3)])


MODELS: list[Callable[[Kernel], Shape]] = [
    golf_ball,
    holes_900,
    holes_one_by_one,
    lattice,
    menger_4,
    perforated_tube,
    spheres_64,
]
