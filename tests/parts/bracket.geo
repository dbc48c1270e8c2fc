// A wall bracket with a root fillet and countersunk holes.
// expect: {"volume": 15923.782325, "area": 7388.916967, "bodies": 1, "genus": 2}
// source: Open CASCADE
param width = 40 in 20..120
param screw = "M4"

let base = box(50, width, 5).tag("base")
let wall = box(5, width, 35).tag("wall")
let spots = for y in [10, width - 10] { [35, y] }

(base + wall)
  .fillet(6, edges(concave: true))
  .fillet(2, edges(parallel: Y, convex: true))
  .hole(screw, at: spots, countersink: 8)
