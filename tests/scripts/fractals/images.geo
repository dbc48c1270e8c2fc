// Escape times.
assert(escape_time([0, 0], [1, 0]) == 4, "1, 2, 5, 26")
assert(escape_time([0, 0], [1, 0], limit: 4) == 3, "a squared modulus of just 4 has not escaped")
assert(escape_time([0, 0], [1, 0], steps: 3) == none, "too few steps")
assert(escape_time([0, 0], [-1, 0]) == none and escape_time([0, 0], [0, 1]) == none, "cycles")
// ---
// A pixel is black just where its middle does not escape, with the imaginary axis up.
let [set, c] = [mandelbrot(size: 24, palette: "mask"), [-0.605, -0.43]]
let filled = julia(c, size: 24, palette: "mask")
for x in 0..24, y in 0..24 {
  let p = [x + 0.5 - 12, 12 - y - 0.5] / 8
  assert((set.pixel(x, y)[0] == 0) == (escape_time([0, 0], p - [0.75, 0]) == none), "Mandelbrot at {p}")
  assert((filled.pixel(x, y)[0] == 0) == (escape_time(p, c) == none), "Julia at {p}")
}
let wide = mandelbrot(size: 40, region: [[-2, -1], [2, 1]])
assert([wide.width, wide.height] == [40, 20], "square pixels")
// ---
// The Julia set of 0 is the unit disc, which is 10 mm in radius here.
let disc = julia([0, 0], size: 300, palette: "mask")
assert_near(disc.trace(30).area(), 100 * PI, within: 1)
assert_near(disc.trace(30).centroid(), [15, 15], within: 0.02)
assert_near(disc.trace(30).area() + disc.trace(30, invert: true).area(), 900, within: 0.3)
assert_near(disc.trace(30, invert: true).bounds(), [[0, 0], [30, 30]])
assert_near(disc.relief(30, height: 3, base: 1, cells: 100).volume(), 900 + 2 * 100 * PI, within: 1)
assert_near(disc.relief([30, 60], height: 3, base: 1, cells: 50, invert: true).volume(), 5400 - 4 * 100 * PI, within: 3)
assert_near(disc.relief(30, cells: 20).bounds(), [[0, 0, 0], [30, 30, 3]])
assert_near(box_dimension(disc), 2, within: 0.07)
// ---
// Up in an image is +Y.
let upper = julia([0, 0], size: 60, region: [[-1, -3], [1, 1]], palette: "mask")
assert_near(upper.trace(40).centroid(), [10, 30], within: 0.1)
assert(upper.relief(40).contains([10, 30, 2]) and not upper.relief(40).contains([10, 10, 2]), "thick where dark")
let marks = plot([[0, 0], [10, 0], [10, 20]], size: 100, dot: 10).trace(100)
assert(topology(marks.extrude(1)).bodies == 3 and marks.centroid().y < 40, "two dots below and one above")
