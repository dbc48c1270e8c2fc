// A key-ring die with rounded edges and softened spherical pips.
// expect: {"volume": 7675.36363, "area": 2274.056112, "bodies": 1}
// source: Open CASCADE
param size = 20 in 16..30

let s = 0.24 * size
let one = [[0, 0]]
let two = [[-s, -s], [s, s]]
let four = concat(two, [[-s, s], [s, -s]])

fn pips(spots) {
  union(for p in spots { sphere(0.1 * size).translate(p.x, p.y, 0.55 * size) }).tag("pip")
}

let sides = [
  pips(one), pips(concat(four, [[-s, 0], [s, 0]])).rotate(180, axis: X),
  pips(two).rotate(90, axis: X), pips(concat(four, one)).rotate(-90, axis: X),
  pips(concat(two, one)).rotate(90, axis: Y), pips(four).rotate(-90, axis: Y),
]

(cube(size, center: true).fillet(0.1 * size) - sides)
  .fillet(0.4, "pip")
  .hole(2, at: [0, -size / 2 - 2, size / 2 - 6], dir: [0, 1, 1])
