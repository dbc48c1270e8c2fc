// A pipe with three bends and a bolted flange at each end.
//
//   geo build examples/pipe.geo -o pipe.stl -D bend=30
param bore = 16 in 10..24
param wall = 2 in 1..4
param bend = 22 in 18..30

let route = path([0, 0, 0]).line_by(50 * Z).line_by(70 * X).line_by(70 * Y).line_by(-50 * Z).fillet(bend)
let bolts = circle(d: 4.5).at(polar(4, bore / 2 + wall + 6, start: 45))
let flange = (circle(bore / 2 + wall + 12) - circle(d: bore) - bolts).extrude(5)

(route.pipe(d: bore + 2 * wall, wall: wall) + flange.at([route.point(0), route.point(1)])).color("peru")
