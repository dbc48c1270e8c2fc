// --- on shapes
let brick = box(4, 2, 1)
assert(brick.translate(1, z: 3).bounds()[0] == [1, 0, 3] and brick.translate([1, 2]).bounds()[0] == [1, 2, 0])
assert(brick.rotate(90, about: [4, 0, 0]).bounds() == [[2, -4, 0], [4, 0, 1]])
assert(brick.mirror(X, about: [5, 0, 0]).bounds() == [[6, 0, 0], [10, 2, 1]])
assert_near([brick.scale(2).volume(), brick.scale([1, 2, 3]).volume(), brick.mirror([1, 2, 3]).volume()], [64, 48, 8])

// --- on points, lists and records
assert([1, 0].rotate(90) == [0, 1] and [X, Y].translate(z: 1) == [[1, 0, 1], [0, 1, 1]])
assert({lid: cube(1)}.translate(5).lid.bounds()[0] == [5, 0, 0])

// --- patterns
assert(grid(2, 2, [3, 4]) == [[0, 0], [0, 4], [3, 0], [3, 4]] and grid(2, 1, 6, center: true) == [[-3, 0], [3, 0]])
assert(polar(4, d: 4, start: 90) == [[0, 2], [-2, 0], [0, -2], [2, 0]])
assert(cube(1).at(grid(3, 2, 2)).topology().bodies == 6)
assert_near(cube(1).translate(3).around(5).volume(), 5)

// --- set operations with lists
let [a, b, c] = [cube(4), cube(4).translate(2), cube(4).translate(3)]
let results = [a + [b, [c]], a - [b, c], a & [b, c], [a, b] - c, [] + a, a - [], union(a, c), intersection([a, b])]
assert_near(results.map(volume), [112, 32, 16, 48, 64, 64, 112, 32])
assert((a & a.translate(9)).volume() == 0)

// ---
let part = cube(4)
for i in 0..3 { part.translate(i) } // warning: this geometry is computed and then dropped
part
// ---
(cube(1) & cube(1).translate(5)) // error: the solid is empty
  .rotate(3).bounds()
// at: & cube(1).translate(5)
// ---
cube(1) + 5 // error: cannot take the union of a solid and a number
// ---
cube(1) * 2 // error: `*` does not work on a solid and 2
// hint: scale
// ---
cube(2)
-cube(1) // error: cannot negate a solid
// warning: dropped
// hint: put a space after the `-`
// ---
union([]) // error: the list is empty
// ---
cube(1).scale([1, 0, 1]) // error: `k` must be other than zero
// ---
cube(1).rotate([0, 0, 90]) // error: `angle` must be a number
// hint: one axis at a time
// ---
[cube(1)].volume() // error: `volume` does not apply to a list
// hint: union(list)
// ---
cube(1).volume // error: a solid has no `volume`
// hint: `.volume()`
