// A coat hook: a round bar with a ball tip, blended into a screw plate.
// expect: {"volume": 12066.909648, "area": 5698.948473, "bodies": 1}
// source: Open CASCADE
param bar = 9 in 7..12
param reach = 26 in 20..40

let plate = slot(70, 24).rotate(90).extrude(5).fillet(2, top).tag("plate")
let route = path([0, -6, 2])
  .line_to([0, -6, reach])
  .arc_to([0, 8, reach + 14], via: [0, 8 - 14 * cos(45), reach + 14 * sin(45)])
  .line_to([0, 20, reach + 14])
let tip = sphere(d: bar + 5).translate(0, 20, reach + 14).tag("tip")

(plate + route.pipe(d: bar) + tip)
  .fillet(4, edges(of: "plate", concave: true))
  .fillet(2, edges(of: "tip"))
  .hole("M4", at: [[0, -24, 5], [0, 24, 5]], countersink: 8.5)
