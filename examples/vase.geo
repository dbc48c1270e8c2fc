// A vase whose outline is a parabolic spline, turned about Z.
//
//   geo build examples/vase.geo -o vase.stl -D belly=45
param height = 140 in 80..220
param belly = 38 in 25..60
param wall = 2.4 in 1.2..4

let radii = [0.6, 1, 0.8, 0.42, 0.56] * belly
let side = parabolic_spline(for i in 0..5 { [radii[i], height * i / 4] })
let body = side.line_to([0, height]).line_to([0, 0]).close()

// The hollow is the same outline moved toward the axis, above a floor.
let hollow = body.translate(x: -wall) & rect(belly * 2, height).translate(y: wall)

(body - hollow).revolve().color("steelblue")
