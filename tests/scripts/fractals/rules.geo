// Rule fractals against their closed forms.
assert_near(cantor(0), [[0, 1]])
assert_near(cantor(2), [[0, 1], [2, 3], [6, 7], [8, 9]] / 9)
assert_near(koch(0).points(), [[0, 0], [1, 0]])
assert_near(koch(1).points(), [[0, 0], [1 / 3, 0], [1 / 2, sqrt(3) / 6], [2 / 3, 0], [1, 0]])
assert_near(koch(5).length(), (4 / 3) ^ 5)
assert_near(dragon(2).points(), [[0, 0], [0, 0.5], [0.5, 0.5], [0.5, 0], [1, 0]])
assert(len(dragon(10).points()) == 1025, "the dragon doubles")
assert_near(dragon(10).length(), 32)
for level in 0..5 {
  assert_near(snowflake(level, 2).area(), sqrt(3) * (8 - 3 * (4 / 9) ^ level) / 5)
  assert_near(sierpinski(level, 2).area(), sqrt(3) * (3 / 4) ^ level)
}
assert_near(snowflake(2, 9, center: true).centroid(), [0, 0])
assert_near(sierpinski(3, 8).extrude(1).volume(), 16 * sqrt(3) * 27 / 64)
for level in 0..4 {
  let sponge = menger(level, 27)
  assert_near(sponge.volume(), 27 ^ 3 * (20 / 27) ^ level, within: 1e-6)
  assert_near(sponge.area(), 729 * (2 * (20 / 9) ^ level + 4 * (8 / 9) ^ level), within: 1e-6)
  assert(topology(sponge).genus == [0, 5, 81, 1409][level], "the tunnels of level {level}")
}
assert_near(menger(1, 6, center: true).bounds(), cube(6, center: true).bounds())
// ---
// Any initiator and generator.
let step = [[0, 0], [1, 0], [1, 1], [2, 1], [2, 0], [2, -1], [3, -1], [3, 0], [4, 0]] / 4
assert_near(fractal([[0, 0], [0, 8]], step, 1).points()[2], [-2, 2])
assert_near(fractal(polyline([[0, 0], [8, 0], [8, 8]]), polyline(step), 3).length(), 16 * 8)
assert_near(fractal(rect(8, 8), step, 2).area(), 64)
assert_near(fractal(regular_polygon(3, sqrt(3)), koch(1), 3).area(), snowflake(3, 3).area())
assert_near(fractal([[0, 0], [1, 0]], dragon(1), 6, alternate: true).points(), dragon(6).points())
// ---
// Dimensions.
assert_near(similarity_dimension(4, 1 / 3), 1.261859507, within: 1e-8)
assert_near(box_dimension(koch(7)), ln(4) / ln(3), within: 0.04)
assert_near(box_dimension(snowflake(6, 50), outline: true), ln(4) / ln(3), within: 0.06)
assert_near(box_dimension(sierpinski(7, 10)), ln(3) / ln(2), within: 0.06)
assert_near(box_dimension(menger(3, 27)), ln(20) / ln(3), within: 0.1)
assert_near(box_dimension(cantor(10)), ln(2) / ln(3), within: 0.06)
assert_near(box_dimension(segment([0, 0], [5, 2])), 1, within: 0.03)
assert_near(box_dimension(circle(5)), 2, within: 0.05)
assert_near(box_dimension(cube(5)), 3, within: 0.01)
// ---
// Iterated function systems.
let h = sqrt(3) / 6
let dust = ifs([[[0.5, h, 0], [h, -0.5, 0]], [[0.5, -h, 0.5], [-h, -0.5, h]]], 2000)
assert(len(dust) == 2000 and len(dust[0]) == 2, "2D points")
assert(len(filter(dust, |p| p.y < -1e-6 or p.y > h + 1e-6)) == 0, "the attractor is the Koch curve")
let halves = for p in [[0, 0], [1, 0], [0, 1]] { [[0.5, 0, p.x / 2], [0, 0.5, p.y / 2]] }
assert(ifs(halves, 50, seed: 1) == ifs(halves, 50, seed: 1) and ifs(halves, 50) != ifs(halves, 50, seed: 1), "seeded")
assert_near(sum(ifs(halves, 20000)) / 20000, [1, 1] / 3, within: 0.015)
assert_near(ifs(halves, 3, weights: [0, 1, 0]), [[1, 0], [1, 0], [1, 0]])
assert_near(box_dimension(ifs(halves, 50000)), ln(3) / ln(2), within: 0.06)
assert_near(ifs(halves, rect(1, 1), level: 4).area(), (3 / 4) ^ 4)
assert(len(ifs(halves, segment([0, 0], [1, 0]), level: 2)) == 9, "curves stay a list")
let eighths = for p in [[0, 0, 0], X, Y, Z] { [[0.5, 0, 0, p.x / 2], [0, 0.5, 0, p.y / 2], [0, 0, 0.5, p.z / 2]] }
assert_near(ifs(eighths, cube(1), level: 2).volume(), 1 / 4)
assert(len(filter(ifs(eighths, 500), |p| sum(p) > 1 + 1e-9)) == 0, "inside the tetrahedron")
// ---
// What is not detailed throughout has a whole dimension, however thin it is.
for solid in [torus(10, 3), cylinder(30, 1), box(30, 20, 10).fillet(1)] { assert_near(box_dimension(solid), 3, within: 0.01) }
assert_near(box_dimension(circle(10) - circle(9.9)), 2, within: 0.01)
assert_near(box_dimension(julia([0, 0], size: 400, palette: "mask"), outline: true), 1, within: 0.06)
// ---
// Generators with gaps, and maps of the number line.
let dust = fractal([[0, 0], [1, 0]], [[[0, 0], [1 / 3, 0]], [[2 / 3, 0], [1, 0]]], 3)
assert_near(for piece in dust { [piece.point(0).x, piece.point(1).x] }, cantor(3))
assert(len(fractal(rect(9, 9), [segment([0, 0], [0.4, 0]), segment([0.6, 0], [1, 0])], 1)) == 5, "joined at corners")
let thirds = [[[1 / 3, 0]], [[1 / 3, 2 / 3]]]
for x in ifs(thirds, 50) { assert(x >= 0 and x <= 1 and (x <= 1 / 3 + 1e-9 or x >= 2 / 3 - 1e-9)) }
assert_near(box_dimension(ifs(thirds, 20000)), ln(2) / ln(3), within: 0.06)
assert_near(similarity_dimension(thirds), ln(2) / ln(3))
// With x = 2 ^ -d, x + x² = 1.
assert_near(similarity_dimension([1 / 2, 1 / 4]), ln((1 + sqrt(5)) / 2) / ln(2))
